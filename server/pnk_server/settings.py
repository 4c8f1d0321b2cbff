"""The `probnetkat` section of the editor's settings."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal

from probnetkat.results import Limits

SECTION = "probnetkat"


@dataclass(frozen=True)
class Settings:
    run: Literal["onChange", "onSave", "manual"] = "onChange"
    timeout: float = Limits().seconds
    memory: int = Limits().megabytes
    jobs: int = 1

    def updated(self, section: object) -> tuple["Settings", list[str]]:
        """These settings with the valid values of `section`, and a complaint for each other one."""
        if not isinstance(section, dict):
            return self, []
        given = {name: section[name] for name in _RULES if section.get(name) is not None}
        valid = {name: value for name, value in given.items() if _RULES[name][0](value)}
        complaints = [
            f"The setting {SECTION}.{name} must be {_RULES[name][1]}, not {value!r}."
            for name, value in given.items()
            if name not in valid
        ]
        return replace(self, **valid), complaints


_RULES: dict[str, tuple[Callable[[Any], bool], str]] = {
    "run": (
        lambda value: value in ("onChange", "onSave", "manual"),
        '"onChange", "onSave" or "manual"',
    ),
    "timeout": (
        lambda value: type(value) in (int, float) and 0 <= value < 1e9,
        "a number of seconds, or 0 for no limit",
    ),
    "memory": (
        lambda value: type(value) is int and 0 <= value < 1e9,
        "a whole number of megabytes, or 0 for no limit",
    ),
    "jobs": (lambda value: type(value) is int and value >= 1, "a whole number from 1"),
}
