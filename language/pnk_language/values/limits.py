"""How large a list, an expansion or a number may grow."""

from collections.abc import Sequence
from typing import Any, Final

from pnk_language import quantities
from pnk_language.values.kinds import ListValue
from pnk_language.values.refusals import Refusal

MAX_ITEMS: Final = quantities.MAX_ITEMS
MAX_CALLS: Final = 10_000_000
MAX_CALLS_FOR_ONE_ITEM: Final = 1_000_000
MAX_OPEN_CALLS: Final = 100_000
MAX_SUMMED_MODELS: Final = 100_000
MAX_FIELDS: Final = 100_000
MAX_INDEX_BITS: Final = 1024
MAX_BITS: Final = 3_321_929  # a million decimal digits


def too_many_items(what: str, argument: int | None = None) -> Refusal:
    return Refusal(
        "too-many-items", f"{what} has more than the limit of ten million items", argument
    )


def too_many_calls() -> Refusal:
    return Refusal("too-many-items", "this expands to more than the limit of ten million calls")


def too_many_calls_for_one_item() -> Refusal:
    message = "this makes more than the limit of a million different calls with no `for` among them"
    return Refusal("too-many-items", message)


def too_many_models() -> Refusal:
    return Refusal("too-many-items", "this adds up more than the limit of 100,000 failure models")


def too_many_fields() -> Refusal:
    return Refusal("too-many-fields", "the model has more than the limit of 100,000 fields")


def too_many_digits() -> Refusal:
    return Refusal("number-too-large", "this number has more than the limit of a million digits")


def index_too_large() -> Refusal:
    return Refusal("number-too-large", "the index of a field has a limit of 1,024 bits")


def items_of(value: ListValue, argument: int = 0) -> Sequence[Any]:
    """Of a built-in's argument. A range past the limit may be tested, but is no list."""
    if value.size > MAX_ITEMS:
        raise too_many_items("this range", argument)
    return value.items
