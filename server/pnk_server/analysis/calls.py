"""The calls that the cursor is inside, read from tokens because they are rarely finished."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from pnk_language.names.roles import ROLE_PARAMETERS
from pnk_language.names.symbols import Symbol
from pnk_language.syntax.lexer import CLOSER_OF, back_from
from pnk_server.analysis.cursor import Word


class OpenCall(NamedTuple):
    """The last of `arguments` is the one being written, as far as it goes."""

    function: Symbol
    arguments: list[list[Word]]

    @property
    def parameter(self) -> str | None:
        """The one that the cursor's argument is for."""
        return next(iter(self.function.parameters[len(self.arguments) - 1 :]), None)

    def given_for(self, parameter: str) -> list[Word] | None:
        """The argument, if it comes before the cursor's."""
        finished = zip(self.function.parameters, self.arguments[:-1], strict=False)
        return dict(finished).get(parameter)


def open_calls(words: list[Word], visible: dict[str, Symbol]) -> Iterator[OpenCall]:
    """Of known functions, innermost first."""
    kinds = [word.kind for word in words]
    commas: list[int] = []
    commas_after_arrow = 0
    for index in back_from(kinds, len(kinds), first=1):
        if (kind := kinds[index]) in CLOSER_OF:
            is_call = kind == "(" and kinds[index - 2 : index - 1] != ["let"]
            if is_call and (symbol := visible.get(words[index - 1].text)) and symbol.parameters:
                cuts = [index, *reversed(commas), len(words)]
                yield OpenCall(symbol, [words[a + 1 : b] for a, b in pairwise(cuts)])
            commas, commas_after_arrow = [], 0
        elif kind == ",":
            commas.append(index)
        elif kind == "->":
            commas_after_arrow = len(commas)
        elif kind == "\\":  # the commas between a closure's parameters do not count
            del commas[commas_after_arrow:]


def wanted_role(words: list[Word], visible: dict[str, Symbol]) -> str | None:
    """Whether a `scheme`, `faults` or a `net` comes next, by its parameter's or variable's name."""
    kinds = [word.kind for word in words]
    opener = next((at for at in back_from(kinds, len(kinds)) if kinds[at] in CLOSER_OF), 0)
    if kinds[max(opener - 3, 0) : opener + 1] == ["for", "NAME", "in", "["]:
        name: str | None = words[opener - 2].text
        starts_value = kinds[-1] in ("[", ",")
    elif call := next(open_calls(words, visible), None):
        name, so_far = call.parameter, call.arguments[-1]
        starts_value = not so_far
        if so_far and so_far[0].start <= words[opener].start:
            return None
    else:
        return None
    is_wanted = starts_value or (name == "faults" and kinds[-1] == "+")
    return name if is_wanted and name in ROLE_PARAMETERS else None
