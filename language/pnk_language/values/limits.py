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
MAX_DEGREE: Final = 10_000
# Wider lists are no table, and the rows of a table end after this many cells.
MOST_COLUMNS: Final = 10_000
MOST_CELLS: Final = 1_000_000

# The code and the message of the error beyond each.
TOO_MANY_CALLS: Final = "too-many-items", "this expands to more than the limit of ten million calls"
TOO_MANY_CALLS_FOR_ONE_ITEM: Final = (
    "too-many-items",
    "this makes more than the limit of a million different calls with no `for` among them",
)
TOO_MANY_MODELS: Final = "too-many-items", "a sum has a limit of 100,000 failure models"
TOO_MANY_FIELDS: Final = "too-many-fields", "the model has more than the limit of 100,000 fields"
TOO_MANY_DIGITS: Final = "number-too-large", "this number is beyond the limit of a million digits"
DEGREE_TOO_HIGH: Final = "number-too-large", "the degree of a formula has a limit of 10,000"
INDEX_TOO_LARGE: Final = "number-too-large", "the index of a field has a limit of 1,024 bits"


def too_many_items(what: str, argument: int | None = None) -> Refusal:
    message = f"{what} has more than the limit of ten million items"
    return Refusal("too-many-items", message, argument)


def items_of(value: ListValue, argument: int = 0) -> Sequence[Any]:
    """Of a built-in's argument. A range past the limit may be tested, but is no list."""
    if value.size > MAX_ITEMS:
        raise too_many_items("this range", argument)
    return value.items
