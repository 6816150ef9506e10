"""Households: poverty, inequality and growth incidence on survey data."""

from typing import TYPE_CHECKING

from surveys.lazy import lazy_exports

if TYPE_CHECKING:
    from microsim.attribution import split_change, winners_and_losers
    from microsim.buckets import quick_measures
    from microsim.change import growth_and_redistribution, poverty_by_line, poverty_movers, within_and_between
    from microsim.combined_link import CombinedLink
    from microsim.engel import EngelCurves, engel_curves
    from microsim.group_paths import Spending
    from microsim.grouped import GroupedDistribution, measure_grouped
    from microsim.incidence import growth_incidence, pro_poor_growth
    from microsim.jobs import Workforce
    from microsim.link import Link
    from microsim.measures import Measures, compare, measure
    from microsim.relative_line import with_relative_line
    from microsim.sample import Sample

__all__ = [
    "CombinedLink",
    "EngelCurves",
    "GroupedDistribution",
    "Link",
    "Measures",
    "Sample",
    "Spending",
    "Workforce",
    "compare",
    "engel_curves",
    "growth_and_redistribution",
    "growth_incidence",
    "measure",
    "measure_grouped",
    "poverty_by_line",
    "poverty_movers",
    "pro_poor_growth",
    "quick_measures",
    "split_change",
    "winners_and_losers",
    "with_relative_line",
    "within_and_between",
]
__getattr__ = lazy_exports(
    __name__,
    {
        "CombinedLink": ".combined_link",
        "EngelCurves": ".engel",
        "GroupedDistribution": ".grouped",
        "Link": ".link",
        "Measures": ".measures",
        "Sample": ".sample",
        "Spending": ".group_paths",
        "Workforce": ".jobs",
        "compare": ".measures",
        "engel_curves": ".engel",
        "growth_and_redistribution": ".change",
        "growth_incidence": ".incidence",
        "measure": ".measures",
        "measure_grouped": ".grouped",
        "poverty_by_line": ".change",
        "poverty_movers": ".change",
        "pro_poor_growth": ".incidence",
        "quick_measures": ".buckets",
        "split_change": ".attribution",
        "winners_and_losers": ".attribution",
        "with_relative_line": ".relative_line",
        "within_and_between": ".change",
    },
)
