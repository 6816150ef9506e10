"""A survey's regions, and estimates made for one region after another."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from microsim.compiled import ROW, Codes, Floats
from microsim.design import Design
from microsim.influence import Estimate
from microsim.measures import Statistic
from microsim.sample import EVERYONE, Sample


@dataclass(frozen=True, eq=False)
class Region:
    """A region's part of the survey."""

    rows: Codes | slice
    """A slice for the whole survey."""
    design: Design
    line: Floats

    def of(self, sample: Sample) -> Sample:
        return sample if isinstance(self.rows, slice) else sample.within(self.rows, self.design, self.line)


def regions_of(sample: Sample, parts: Mapping[str, Codes]) -> dict[str, Region]:
    """The parts with these rows, then the whole."""
    line, one_line = sample.line, sample.line.min() == sample.line.max()
    regions = {
        label: Region(
            rows.astype(ROW), sample.design.within(rows), line[: rows.size] if one_line else line[rows]
        )
        for label, rows in parts.items()
    }
    return regions | {EVERYONE: Region(slice(None), sample.design, line)}


class Found(NamedTuple):
    region: str
    estimates: Mapping[str, Estimate]


def by_region(
    regions: Mapping[str, Region], make: Callable[[], Sample], statistic: Statistic
) -> Iterator[Found]:
    """The whole first, so that the regions can take their order of welfare from it. Then it is let go.

    Deferred estimates keep their sample, so a reader should drop each region's before asking for the next.
    """
    sample = make()
    yield Found(EVERYONE, statistic(sample))
    parts = {label: region.of(sample) for label, region in regions.items() if label != EVERYONE}
    del sample
    for label in list(parts):
        yield Found(label, statistic(parts.pop(label)))
