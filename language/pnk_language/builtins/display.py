"""Built-ins that leave a value as it is, and mark it with how to show it."""

from typing import Any

from pnk_language.builtins.registry import builtin_keeping_bounds
from pnk_language.builtins.runtime import Runtime
from pnk_language.topology import Topology
from pnk_language.values.kinds import (
    INF,
    Column,
    Function,
    ListValue,
    is_any_number,
    spelt_number,
)
from pnk_language.values.lazy_numbers import Uptime, as_lazy
from pnk_language.values.limits import items_of
from pnk_language.values.mismatches import count_mismatch, described, mismatch
from pnk_language.values.plain import plain
from pnk_language.values.printing import value_text
from pnk_language.values.refusals import Refusal


@builtin_keeping_bounds
def _table(runtime: Runtime, rows: ListValue, columns: ListValue) -> ListValue:
    """The same rows, which `show` gives under these columns. A column is `"name"`, or
    `["name", net]` to show switches by label, or `["name", f]` to show `f(cell)`."""
    heading = tuple([_column(column) for column in items_of(columns, argument=1)])
    for row in items_of(rows):
        if type(row) is not ListValue or row.size != len(heading):
            found = value_text(row, 40) if type(row) is ListValue else described(row)
            message = f"each row needs an item for each column ({len(heading)}), but one is {found}"
            raise Refusal("wrong-kind", message, 0)
    return runtime.lists[tuple([ListValue(row.items, heading) for row in items_of(rows)])]


def label_of(runtime: Runtime, label: Topology | Function, value: Any) -> str | None:
    """How a table's column, or a marked field, shows one of its values."""
    if isinstance(label, Topology):
        return label.label(value) if type(value) is int and value in label else None
    given = runtime.apply(None, label, (value,))
    return given if type(given) is str else value_text(plain(runtime.lists, given))


def _column(given: Any) -> Column:
    match given.items if type(given) is ListValue else given:
        case str(name):
            return Column(name, None)
        case (str(name), Topology() as net):
            return Column(name, net)
        case (str(name), Function() as label):
            if message := count_mismatch(label, 1):
                raise Refusal("argument-count", message, 1)
            return Column(name, label)
    wanted = 'a column is "name", ["name", net] or ["name", f]'
    raise Refusal("wrong-kind", f"{wanted}, but one is {value_text(given, 40)}", 1)


@builtin_keeping_bounds
def _uptime(runtime: Runtime, share: object) -> Any:
    """The same number, as the share of time that something works: `show` also gives it as nines
    and as downtime a year."""
    number = spelt_number(share)
    if not is_any_number(number) or number == INF:
        raise Refusal("wrong-kind", mismatch("a finite number", number), 0)
    return number if runtime.takes_formulas else Uptime(as_lazy(number, runtime.caller))
