"""Social accounting matrices: account types, balancing, aggregation and regional splits."""

from typing import TYPE_CHECKING

from surveys.lazy import lazy_exports

if TYPE_CHECKING:
    from cge.sam.balancing import balance
    from cge.sam.households import split_households
    from cge.sam.matrix import Sam
    from cge.sam.regions import split_activities
    from cge.sam.regroup import aggregate
    from cge.sam.standard import make_sam
    from cge.sam.workforce import LabourTable, split_labour

__all__ = [
    "LabourTable",
    "Sam",
    "aggregate",
    "balance",
    "make_sam",
    "split_activities",
    "split_households",
    "split_labour",
]
__getattr__ = lazy_exports(
    __name__,
    {
        "LabourTable": ".workforce",
        "Sam": ".matrix",
        "aggregate": ".regroup",
        "balance": ".balancing",
        "make_sam": ".standard",
        "split_activities": ".regions",
        "split_households": ".households",
        "split_labour": ".workforce",
    },
)
