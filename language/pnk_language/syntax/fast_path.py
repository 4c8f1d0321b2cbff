"""Our own loop over Lark's LALR tables, for tokens with no error. Knows no token or rule by name.

It is about five times as fast as Lark's loop, and tests/fuzz checks that the two agree. The gain
comes from `_landing`: a precedence grammar passes each operand up through a dozen rules that build
nothing, and we follow these once and remember where they lead. Nothing here recurses.
"""

import json
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, Final, Literal, TypeAlias

Goal: TypeAlias = Literal["statement", "expression"]

_TABLES: Final = json.loads((Path(__file__).parent / "tables.json").read_bytes())
STARTS: Final[dict[str, int]] = _TABLES["starts"]
ENDS: Final[dict[str, int]] = _TABLES["ends"]
# For each rule: the symbol that it makes, the number of its parts, and the builder's method.
RULES: Final[list[tuple[str, int, str | None]]] = _TABLES["rules"]
# For each state and symbol: the next state, or `~rule` to reduce by that rule.
ACTIONS: Final[list[dict[str, int]]] = [
    shifts | {kind: ~rule for rule, kinds in reductions for kind in kinds}
    for shifts, reductions in _TABLES.pop("states")
]
# For a state below a symbol, and the next token's kind: what `_landing` has found so far.
# They are plain dicts, since a subclass with `__missing__` is twice as slow to look up.
_Landings: TypeAlias = dict[int, dict[str, int]]
_LANDINGS: Final[dict[str, _Landings]] = {symbol: {} for symbol, _, _ in RULES}


def _landing(below: int, symbol: str, kind: str) -> int:
    """The state after `symbol` and all the rules that only rename it, if `kind` comes next."""
    while True:
        state = ACTIONS[below][symbol]
        action = ACTIONS[state].get(kind, 0)
        if action >= 0 or RULES[~action][2]:
            return state
        symbol = RULES[~action][0]


class Stuck(Exception):
    """The token at `index` cannot continue those before it. `states` is the parser's stack."""

    def __init__(self, index: int, states: list[int]) -> None:
        self.index, self.states = index, states


class Driver:
    """Calls the method of `builder` that each rule names, with the values of the rule's parts.

    The value of a token is its index.
    """

    def __init__(self, builder: object) -> None:
        self._rules: list[tuple[Callable[..., object], int, _Landings]] = [
            (getattr(builder, method or "same"), size, _LANDINGS[symbol])
            for symbol, size, method in reversed(RULES)  # so that `~rule` is an index
        ]

    def run(self, goal: Goal, kinds: Sequence[str], first: int, stop: int, end: str = "END") -> Any:
        """The value of the tokens `kinds[first:stop]`. Raises `Stuck`."""
        actions, rules = ACTIONS, self._rules
        state = STARTS[goal]
        states: list[int] = []  # those below `state`
        values: list[object] = []
        for index, kind in enumerate([*kinds[first:stop], end], first):
            while (action := actions[state].get(kind, 0)) < 0:
                build, size, landings = rules[action]
                if size == 1:  # the two common sizes are spelt out, for speed
                    values[-1] = build(values[-1])
                elif size == 3:
                    right, middle = values.pop(), values.pop()
                    values[-1] = build(values[-1], middle, right)
                    del states[-2:]
                elif size:
                    values[-size:] = (build(*values[-size:]),)
                    del states[1 - size :]
                else:
                    values.append(build())
                    states.append(state)
                try:
                    state = landings[states[-1]][kind]
                except KeyError:
                    state = _landing(states[-1], RULES[~action][0], kind)
                    landings.setdefault(states[-1], {})[kind] = state
            if not action:
                if kind == "END" and state == ENDS[goal]:
                    break
                raise Stuck(index, [*states, state])
            states.append(state)
            state = action
            values.append(index)
        return values[0]

    def states_after(self, goal: Goal, kinds: Sequence[str], first: int, stop: int) -> list[int]:
        """The parser's stack after tokens that have no error."""
        try:
            self.run(goal, kinds, first, stop, end="BAD")
        except Stuck as stuck:
            return stuck.states
        raise AssertionError("no rule takes a bad token")
