"""Has Lark compile grammar.lark into tables.json. `make grammar` runs this.

Building the tables takes half a second, which is longer than a whole small `pnk check`, so it is
done ahead of time. A test fails when the tables are out of date.
"""

import json
from collections import defaultdict
from pathlib import Path
from typing import Any

from lark import Lark
from lark.common import ParserConf
from lark.parsers.lalr_analysis import LALR_Analyzer, Shift

FOLDER = Path(__file__).parent
STARTS = ["statement", "expression"]


def load_grammar() -> Lark:
    text = (FOLDER / "grammar.lark").read_text(encoding="utf-8")
    return Lark(text, parser="lalr", start=STARTS, keep_all_tokens=True)


def tables_json() -> str:
    """The same text on every run, with a line for each rule and each state."""
    grammar = load_grammar()
    analysis = LALR_Analyzer(ParserConf(grammar.rules, {}, STARTS), strict=True)
    analysis.compute_lalr()  # type: ignore[no-untyped-call]
    table = analysis.parse_table
    spelling = {terminal.name: terminal.pattern.value for terminal in grammar.terminals}
    spelling["$END"] = "END"
    rule_numbers = {rule: number for number, rule in enumerate(grammar.rules)}

    # Lark numbers its states differently on each run, so they are numbered again as first reached.
    order = [table.start_states[start] for start in STARTS]
    states = []
    for state in order:
        shifts: dict[str, int] = {}
        reductions: dict[int, list[str]] = defaultdict(list)
        for name, (action, target) in sorted(table.states[state].items()):
            symbol = spelling.get(name) or _own_name(name)
            if action is Shift:
                if target not in order:
                    order.append(target)
                shifts[symbol] = order.index(target)
            else:
                reductions[rule_numbers[target]].append(symbol)
        states.append([shifts, sorted(reductions.items())])

    starts = {start: order.index(table.start_states[start]) for start in STARTS}
    ends = {start: order.index(table.end_states[start]) for start in STARTS}
    rules = [[_own_name(r.origin.name), len(r.expansion), r.alias] for r in grammar.rules]
    return (
        f'{{"starts":{json.dumps(starts)},"ends":{json.dumps(ends)},\n'
        f'"rules":{_lines(rules)},\n'
        f'"states":{_lines(states)}}}\n'
    )


def _own_name(symbol: str) -> str:
    """A rule's name is marked, because some are also keywords."""
    return symbol if symbol.isupper() else f"<{symbol}>"


def _lines(rows: list[Any]) -> str:
    return "[\n" + ",\n".join(json.dumps(row, separators=(",", ":")) for row in rows) + "]"


if __name__ == "__main__":
    (FOLDER / "tables.json").write_text(tables_json(), encoding="utf-8", newline="\n")
