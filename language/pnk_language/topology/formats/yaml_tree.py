"""YAML as records, lists and text, built from the events of PyYAML's safe loader.

Every scalar stays text, because YAML 1.1 takes the name `no` for false and `1:2` for 62.
An alias counts as a copy of its anchor towards the limits on size and nesting.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import yaml

from pnk_language.topology.description import MAX_DEPTH, check_depth
from pnk_language.topology.errors import TopologyError, quote
from pnk_language.topology.formats.records import Record

_Loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_TYPES = ("str", "int", "float", "bool", "null", "map", "seq", "merge")
_TAGS = (None, "!", *(f"tag:yaml.org,2002:{name}" for name in _TYPES))


class _Subtree(NamedTuple):
    value: Any
    line: int
    size: int
    height: int


def parse(text: str, reserve: Callable[[int, int], None]) -> Any:
    """`reserve(items, line)` may refuse what an alias adds."""
    try:
        return _YamlReader(text, reserve).document()
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line if error.problem_mark else 0
        if "nesting depth" in str(error.problem):  # libyaml reads ahead, and has its own limit
            check_depth(MAX_DEPTH + 1, "items", line + 1)
        written = "".join(text.splitlines()[line : line + 1])
        hint = "; indent with spaces, not tabs" if written.lstrip(" ").startswith("\t") else ""
        raise TopologyError(f"bad YAML: {error.problem}{hint}", line + 1) from None
    except (yaml.YAMLError, ValueError):
        raise TopologyError("bad YAML: it holds a character that YAML does not allow") from None


class _YamlReader:
    def __init__(self, text: str, reserve: Callable[[int, int], None]) -> None:
        self.events: Iterator[Any] = yaml.parse(text, _Loader)
        self.reserve = reserve
        self.anchors: dict[str, _Subtree] = {}

    def document(self) -> Any:
        root = None
        for event in self.events:
            if isinstance(event, yaml.NodeEvent):
                found = self.subtree(event, 0)
                if root and found.value:
                    cause = "a second document starts here; keep one in each file"
                    raise TopologyError(cause, found.line)
                root = root or found.value
        return root

    def subtree(self, event: Any, depth: int) -> _Subtree:
        line = event.start_mark.line + 1
        if isinstance(event, yaml.AliasEvent):
            return self.alias(str(event.anchor), depth, line)
        if event.tag not in _TAGS:
            raise TopologyError(f"the YAML tag {quote(event.tag)} is refused", line)
        if isinstance(event, yaml.ScalarEvent):
            is_null = not event.style and event.value in ("~", "null", "Null", "NULL")
            found = _Subtree("" if is_null else event.value, line, 1 + len(event.value) // 32, 0)
        else:
            check_depth(depth + 1, "items", line)
            parts = []
            while not isinstance(inner := next(self.events), yaml.CollectionEndEvent):
                parts.append(self.subtree(inner, depth + 1))
            is_list = isinstance(event, yaml.SequenceStartEvent)
            value = [part.value for part in parts] if is_list else _record(parts, line)
            size, height = sum(p.size for p in parts), max((p.height for p in parts), default=0)
            found = _Subtree(value, line, size + 1, height + 1)
        if event.anchor:
            self.anchors[event.anchor] = found
        return found

    def alias(self, name: str, depth: int, line: int) -> _Subtree:
        if name not in self.anchors:
            raise TopologyError(f"the alias {quote(name)} follows no finished anchor", line)
        found = self.anchors[name]
        self.reserve(found.size, line)
        check_depth(depth + found.height, "items", line)
        return found._replace(line=line)


def _record(parts: list[_Subtree], line: int) -> Record:
    """`parts` are keys and values in turn. The key `<<` merges in the keys of other mappings."""
    record, merged = Record(line), []
    for key, (value, *_) in zip(parts[::2], parts[1::2], strict=True):
        if not isinstance(key.value, str):
            raise TopologyError(
                "a key must be text; if this is a template, render it first", key.line
            )
        if key.value == "<<":
            merged += value if isinstance(value, list) else [value]
        else:
            record.put(key.value, Record(key.line) if value == "" else value, key.line)
    for other in merged:
        if not isinstance(other, Record):
            raise TopologyError("`<<` merges only keys and values", line)
        for name, value in other.items():
            record.setdefault(name, value)
    return record
