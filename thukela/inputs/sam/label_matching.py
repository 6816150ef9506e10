"""Another table's labels, matched to the SAM's."""

from collections.abc import Iterable

import pandas as pd

from surveys.errors import InputError, at_rows, did_you_mean
from surveys.text import name_key


def match_labels(
    written: pd.Series, labels: Iterable[str], place: str, *, once: bool = False, what: str = "account"
) -> list[str]:
    """The SAM's spelling of a table's labels, which may be in any letter case."""
    spelled = {name_key(label): label for label in labels}
    keys = written.map(name_key)
    problems = [
        f'{at_rows(place, written.index[written == label])}: the SAM has no {what} "{label}". '
        + did_you_mean(label, filter(None, spelled.values()))
        for label in written[~keys.isin(spelled)].unique()[:10]
    ]
    if once:
        problems += [
            f'{at_rows(place, keys.index[keys == key])}: "{spelled.get(key, key)}" is repeated. Keep one row.'
            for key in keys[keys.duplicated()].unique()[:10]
        ]
    if problems:
        raise InputError(*problems)
    return [spelled[key] for key in keys]
