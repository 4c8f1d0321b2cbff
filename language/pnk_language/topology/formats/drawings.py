"""What drawings share in DOT, GraphML and GML: labels with markup, colours and compass points."""

import re
from html import unescape
from html.entities import html5

_ENTITY = re.compile(r"&(#[0-9]{1,7};|#[xX][0-9a-fA-F]{1,6};|[A-Za-z][A-Za-z0-9]{1,31};)")
_TAG = re.compile("<[^<>]*>")
_TAG_THAT_PARTS_WORDS = re.compile(r"(?i)</?(?:br|hr|vr|img|table|t[rdh]|p|div|li|h[1-6])\b[^<>]*>")
_TRANSPARENT = re.compile(r"(?i)transparent|none|invis|#[0-9a-f]{6}00")
_COMPASS_POINT = re.compile(r"(?i)[ns]?[ew]?|[c_]|(?:north|south)?[-_ ]?(?:east|west)?")


def decode_entities(text: str) -> str:
    """Only whole entities count, so that `AT&T` and `?a=1&copy=2` stay as they are."""
    return _ENTITY.sub(_decode_entity, text) if "&" in text else text


def _decode_entity(match: re.Match[str]) -> str:
    return unescape(match[0]) if match[1][0] == "#" else html5.get(match[1], match[0])


def without_markup(html: str) -> str:
    """A break or a cell parts words, but an inline tag does not: `R<sub>1</sub>` is `R1`."""
    return " ".join(_TAG.sub("", _TAG_THAT_PARTS_WORDS.sub(" ", html)).split())


def shown_label(label: str) -> str:
    """yEd shows a label as HTML if it starts with that tag."""
    return decode_entities(without_markup(label)) if label[:6].lower() == "<html>" else label


def is_transparent(colour: str) -> bool:
    return bool(_TRANSPARENT.fullmatch(colour.strip()))


def port_name(written: str) -> str | None:
    """A compass point only says on which side of a node to draw the line."""
    return None if _COMPASS_POINT.fullmatch(written.strip()) else written.strip()
