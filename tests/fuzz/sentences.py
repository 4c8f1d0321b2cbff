"""Random sentences of the grammar, derived from Lark's own reading of it."""

from collections import defaultdict
from functools import cache
from itertools import pairwise

from pnk_language.syntax.generate import load_grammar

SPELLINGS = {
    "NAME": ["a", "ab", "e", "p'", "é", "per", "_x", "within"],
    "NUMBER": ["0", "12", "0.5", "1e-3", "0x1e", "10.0.0.1", "10.0.0.0/8", "ab:00:00:00:01:ff"],
    "PREFIX_START": ["10.0.0.0/"],
    "STRING": ['""', '"a # b"', r'"\""'],
    "+[": ["+[", "⊕[", "⊕ ["],
    "not": ["not", "!", "¬"],
    "<-": ["<-", ":=", "←"],
    "==": ["==", "≡"],
}
GAPS = [" "] * 12 + ["\t ", "\n", "\n   ", "\n\n\n", " # c\n", "\n# d\n"]


@cache
def lark_parser():
    return load_grammar()


@cache
def terminal_names():
    """Lark's name for each kind of token."""
    named = {terminal.pattern.value: terminal.name for terminal in lark_parser().terminals}
    return named | {kind: kind for kind in ("NAME", "NUMBER", "STRING", "PREFIX_START")}


@cache
def _expansions():
    """For each rule, its alternatives. The first of them is one that ends soonest."""
    kinds = {name: kind for kind, name in terminal_names().items()}
    found = defaultdict(list)
    waiting = list(lark_parser().rules)
    while waiting:
        known = set(found)
        for rule in waiting.copy():
            if all(symbol.is_term or f"<{symbol.name}>" in known for symbol in rule.expansion):
                symbols = [kinds[s.name] if s.is_term else f"<{s.name}>" for s in rule.expansion]
                found[f"<{rule.origin.name}>"].append(symbols)
                waiting.remove(rule)
    return dict(found)


def random_kinds(rng):
    """The kinds of the tokens of one statement."""
    kinds, stack = [], ["<statement>"]
    while stack:
        symbol = stack.pop()
        if options := _expansions().get(symbol):
            is_free = len(kinds) + len(stack) < 40 and rng.random() < 0.3
            stack += reversed(rng.choice(options) if is_free or not kinds else options[0])
        else:
            kinds.append(symbol)
    # After `*`, `within` is a name.
    return random_kinds(rng) if ("*", "within") in pairwise(kinds) else kinds


def spelt(rng, kinds):
    """The length of a prefix follows with no gap, and after a sign if it would join that token."""
    text = ""
    for kind in kinds:
        joins = text.endswith("0/") and kind in ("NUMBER", "PREFIX_START")
        text += "-" * joins + rng.choice(SPELLINGS.get(kind, [kind]))
        text += "" if kind == "PREFIX_START" else rng.choice(GAPS)
    return text
