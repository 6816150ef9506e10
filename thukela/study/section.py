"""What every table of the study file has in common."""

import json
from collections.abc import Iterable
from types import UnionType
from typing import Annotated, Any, ClassVar, Self, Union, get_args, get_origin

from pydantic import BaseModel, ConfigDict


class Section(BaseModel):
    """A table of the study file. The docstring under a key is its entry in the manual."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        str_strip_whitespace=True,
        use_attribute_docstrings=True,
        defer_build=True,
    )

    USED_LATER: ClassVar[frozenset[str]] = frozenset()
    """Keys that play no part in loading this table's files or in calibrating. A draw that changes only these
    keeps what was loaded, so each must be read from the study at every run."""

    def starts_like(self, other: Self | None) -> bool:
        """Whether the two differ only in keys that are used later."""
        if other is None:
            return False
        keys = type(self).model_fields.keys() - self.USED_LATER
        return all(getattr(self, key) == getattr(other, key) for key in keys)

    def mentions(self, text: str) -> bool:
        """Whether any key has this value, such as a file's name."""
        return json.dumps(text, ensure_ascii=False) in self.model_dump_json()

    @classmethod
    def from_format_1(cls, tables: dict[str, Any]) -> Iterable[str]:
        """Write into a file of format 1 what keeps this top-level table's meaning, and give notices.

        `tables` is the whole file with what it inherits, not yet checked, so it may lack the table or hold
        anything under its name.
        """
        return ()


def is_section(form: Any) -> bool:
    return isinstance(form, type) and issubclass(form, Section)


def forms_of(annotation: Any) -> list[Any]:
    """The alternatives of a key's type, without their constraints."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return forms_of(arguments[0])
    if origin in (Union, UnionType):
        return [form for argument in arguments for form in forms_of(argument)]
    return [annotation]
