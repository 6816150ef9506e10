"""The Gini index, with each PSU's influence by the delete-one jackknife."""

import numpy as np

from microsim.compiled import Codes, Floats
from microsim.influence import Deferred, Estimate
from microsim.sample import Sample
from surveys.kernels import kernel


def gini(sample: Sample) -> Estimate:
    """Half the mean distance between two persons, over the mean."""
    design = sample.design
    columns = sample.order, sample.welfare, sample.weight, design.psu, design.stratum
    influence = np.empty(design.stratum.size)
    # A PSU takes five sums, so many PSUs are taken a quarter at a time.
    step = -(-influence.size // 4) if design.defers else influence.size
    for first in range(0, influence.size, step):
        part = slice(first, min(first + step, influence.size))
        index = jackknife(
            *distances(*columns, design.sampled.size, first, part.stop),
            design.stratum[part],
            design.sampled,
            influence[part],
        )
    # Deferred, a difference of two indices needs no third array.
    return Estimate(index, Deferred({lambda: influence: 1.0}) if design.defers else influence)


@kernel
def distances(
    order: Codes,
    welfare: Floats,
    weight: Floats,
    psu: Codes,
    stratum: Codes,
    strata: int,
    first: int,
    last: int,
) -> tuple[Floats, Floats]:
    """For each PSU from `first` to before `last`: persons, welfare, and the sum of w_i w_j |y_i - y_j| with i in
    the PSU and j in the sample, in its stratum, and in the PSU itself. Then the first four for each stratum."""
    sums, layers = np.zeros((last - first, 5)), np.zeros((strata, 4))
    persons, amount = 0.0, 0.0
    for row in order:
        y, w, own, layer = welfare[row], weight[row], psu[row] - first, stratum[psu[row]]
        to_all, to_layer = w * (y * persons - amount), w * (y * layers[layer, 0] - layers[layer, 1])
        if 0 <= own < len(sums):
            sums[own, 2] += to_all
            sums[own, 3] += to_layer
            sums[own, 4] += w * (y * sums[own, 0] - sums[own, 1])
            sums[own, 0] += w
            sums[own, 1] += w * y
        persons += w
        amount += w * y
        layers[layer, 0] += w
        layers[layer, 1] += w * y
        layers[layer, 2] += to_all
        layers[layer, 3] += to_layer
    # Those are the distances to poorer rows. To richer ones, they are the same plus the signed distances to all.
    for own in range(len(sums)):
        layer = stratum[first + own]
        sums[own, 2] = 2 * sums[own, 2] + (sums[own, 0] * amount - sums[own, 1] * persons)
        sums[own, 3] = 2 * sums[own, 3] + (sums[own, 0] * layers[layer, 1] - sums[own, 1] * layers[layer, 0])
        sums[own, 4] *= 2
    for layer in range(strata):
        layers[layer, 2] = 2 * layers[layer, 2] + (layers[layer, 0] * amount - layers[layer, 1] * persons)
        layers[layer, 3] *= 2
    return sums, layers


@kernel
def jackknife(sums: Floats, layers: Floats, stratum: Codes, sampled: Floats, influence: Floats) -> float:
    """The Gini index from `distances`. It fills in the influence of their PSUs.

    A replicate drops one PSU and scales the rest of its stratum by n / (n - 1). The sum of distances is
    quadratic in the weights, so every replicate follows from the sums, with no second sort.
    """
    persons, amount, distance = layers[:, 0].sum(), layers[:, 1].sum(), layers[:, 2].sum()
    index = distance / (2 * persons * amount)
    for psu in range(stratum.size):
        layer = stratum[psu]
        extra = 1 / (sampled[layer] - 1) if sampled[layer] > 1 else 0.0
        scale = 1 + extra
        all_persons, all_amount = persons + extra * layers[layer, 0], amount + extra * layers[layer, 1]
        all_distance = distance + extra * (2 * layers[layer, 2] + extra * layers[layer, 3])
        left_persons, left_amount = all_persons - scale * sums[psu, 0], all_amount - scale * sums[psu, 1]
        left_distance = all_distance - scale * (
            2 * sums[psu, 2] + 2 * extra * sums[psu, 3] - scale * sums[psu, 4]
        )
        if extra > 0 and left_amount > 1e-9 * amount:
            kept = all_distance / (2 * all_persons * all_amount)
            influence[psu] = (kept - left_distance / (2 * left_persons * left_amount)) / scale
        else:  # No replicate exists without this PSU: take the derivative.
            shares = sums[psu, 0] / persons + sums[psu, 1] / amount
            influence[psu] = sums[psu, 2] / (persons * amount) - index * shares
    return index
