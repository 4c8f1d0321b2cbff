"""Matching what the user has typed against names, as loosely as editors do."""

from pnk_language.text import composed


def is_match(typed: str, name: str) -> bool:
    """Whether the letters of `typed` come in `name` in that order, in any case."""
    letters = iter(name.casefold())
    return all(letter in letters for letter in composed(typed).casefold())
