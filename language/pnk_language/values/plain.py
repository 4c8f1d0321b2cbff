"""The plain form of a value: every number in it exact, and no row marked with columns."""

from typing import Any, Final

from pnk_language.values.kinds import NUMBER_TYPES, IndirectNumber, Lists, ListValue

_ALWAYS_PLAIN: Final = NUMBER_TYPES | {str}


def plain(lists: Lists, value: Any) -> Any:
    """Two plain lists are equal just if they are one object."""
    if type(value) is not ListValue:
        return value.exact() if isinstance(value, IndirectNumber) else value
    if value.plain is None:
        items = value.items
        if not (isinstance(items, range) or _ALWAYS_PLAIN.issuperset(map(type, items))):
            items = tuple([plain(lists, item) for item in items])
        value.plain = lists[items]
    return value.plain
