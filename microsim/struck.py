"""Poverty under the household link, over seeds: its mean, its draw error, and poverty among the struck."""

import math
from collections.abc import Iterator, Sequence
from functools import reduce
from operator import add

import numpy as np

from microsim.design import Design
from microsim.gini import gini
from microsim.indices import log_indices
from microsim.influence import Estimate
from microsim.misfortune import EVENTS
from microsim.sample import Sample

ANY = "any"

Found = dict[str, Estimate]


def inequality(sample: Sample) -> Found:
    return {"gini": gini(sample)} | log_indices(sample)


def struck_shares(sample: Sample, unstruck: Sample, struck: np.ndarray) -> Found:
    """The struck as shares of all persons, which can be averaged over seeds before taking ratios."""
    found = {}
    for event, who in zip((*EVENTS, ANY), np.vstack([struck, struck.any(axis=0)]), strict=True):
        found[event] = sample.mean_of(who)
        found[f"{event} poor"] = sample.mean_of(who & sample.poor)
        found[f"{event} poor anyway"] = sample.mean_of(who & unstruck.poor)
    return found


def mean_of_seeds(draws: Sequence[Found]) -> Found:
    return {key: reduce(add, (draw[key] for draw in draws)) * (1 / len(draws)) for key in draws[0]}


def beside(design: Design, unstruck: Found, draws: Sequence[Found]) -> Iterator[tuple[object, ...]]:
    """For each indicator: its name, its value without events and with them, and sampling and draw errors."""
    mean = mean_of_seeds(draws)
    for name, estimate in unstruck.items():
        draw_error = np.std([draw[name].value for draw in draws], ddof=1) / math.sqrt(len(draws))
        yield name, estimate.value, mean[name].value, design.se(mean[name]), draw_error


def among_struck(design: Design, draws: Sequence[Found]) -> Iterator[tuple[object, ...]]:
    """For each event: its name, its share of persons and their poverty rate with errors, and that without it."""
    mean = mean_of_seeds(draws)
    for event in (*EVENTS, ANY):
        poor, anyway = mean[f"{event} poor"] / mean[event], mean[f"{event} poor anyway"] / mean[event]
        yield event, mean[event].value, design.se(mean[event]), poor.value, design.se(poor), anyway.value
