"""Plain edge lists: two nodes on each line, then a weight or attributes, as in networkx."""

import ast
import re

from pnk_language.text import LINE_END
from pnk_language.topology.attributes import Attribute, natural, number_or_text
from pnk_language.topology.description import Description
from pnk_language.topology.errors import Doubts, TopologyError, quote
from pnk_language.topology.formats import link_table
from pnk_language.topology.formats.columns import paired_columns
from pnk_language.topology.formats.spreadsheet import Sheet, SheetRow, readings
from pnk_language.topology.python_data import attributes_of

_COMMENT_MARKS = ("#", "%", "//")
_WORD = re.compile(
    r'"(?P<quoted>[^"]*)"(?!\S)|(?P<comment>#.*)|(?P<data>\{.*)|(?P<tuple>\([^()]*\))(?!\S)|\S+'
)
_CELL = re.compile(r' *"(?P<quoted>[^"\t]*)" *(?![^\t])| *(?P<comment>#.*)| *(?P<data>\{.*)|[^\t]+')
_LINES = ("-", "--", "---", "<->", "–", "—")
_SPACED_NUMBER = re.compile(r"(?:^|\t)[0-9]+ +[0-9]| [0-9]*\.[0-9]+$")
_SETTING = re.compile(r"([^\W\d]\w*)=(.+)")
_NUMPY_NUMBER = re.compile(r"\bnp\.\w+(?=\()")
_LONGEST_DATA = 10_000


def read(text: str, description: Description) -> None:
    if text.startswith("%%MatrixMarket"):
        raise TopologyError("this is a Matrix Market file; list one link on each line")
    lines = [line.strip() for line in LINE_END.split(text)]
    links = [line for line in lines if line and not line.startswith(_COMMENT_MARKS)]
    if links and all(map(_has_delimiter, links)):
        link_table.read(text, description)
        return
    # Where tabs part the ends on every line, a name may hold spaces.
    is_tabbed = all("\t" in line and not _SPACED_NUMBER.search(line) for line in links)
    doubts, rows, extras, arcs = description.doubts, [], {}, set()
    for number, line in enumerate(lines, 1):
        if line and not line.startswith(_COMMENT_MARKS):
            cells, extras[number] = _split(line, number, is_tabbed)
            if len(cells) > 2 and cells[1] in (*_LINES, "->") and cells.pop(1) == "->":
                arcs.add(number)
            rows.append(SheetRow(number, cells or [line]))
    header, rows = _header(lines, rows, doubts)
    link_table.describe(header, paired_columns(header.cells), Sheet(rows, " "), description)
    for index, edge in enumerate(description.edges):
        edge.attributes.update(extras[edge.line or 0])
        description.edges[index] = edge._replace(directed=edge.directed or edge.line in arcs)
    counts = [len(description.nodes), len(rows) - 1]
    if len(rows) > 4 and [natural(cell) for cell in rows[0].cells] == counts:
        doubts.add(rows[0].line, "this line is taken for a link, but may count the nodes and links")
    link_table.doubt_listing(description)


def _has_delimiter(line: str) -> bool:
    """As in `a,b` and `New York;Boston`, but not in `a b 0,5` or `a b {'x': 1, 'y': 2}`."""
    before, *after = re.split("[,;|]", re.split("[#{(]", line)[0], maxsplit=1)
    is_in_weight = len(before.split()) > 2 and before.split()[-1].isdigit()
    return bool(after) and not (is_in_weight or "\t" in before or before.count('"') % 2)


def _split(line: str, number: int, is_tabbed: bool) -> tuple[list[str], dict[str, Attribute]]:
    """The cells of a line, and the attributes that it gives by name."""
    cells: list[str] = []
    attributes: dict[str, Attribute] = {}
    for match in (_CELL if is_tabbed else _WORD).finditer(line):
        word = match[match.lastgroup or 0].strip()
        if match.lastgroup == "data":
            attributes |= _dictionary(word, number)
        elif len(cells) > 1 and (setting := _SETTING.fullmatch(word)):
            attributes[setting[1]] = number_or_text(setting[2])
        elif word and match.lastgroup != "comment":
            cells.append(word)
    return cells, attributes


def _dictionary(written: str, line: int) -> dict[str, Attribute]:
    """The attributes as `networkx.write_edgelist` prints them. Nothing in them is run."""
    try:
        data = ast.literal_eval(_NUMPY_NUMBER.sub("", written[:_LONGEST_DATA]))
        return attributes_of(dict(data.items()))
    except (SyntaxError, ValueError, TypeError, AttributeError, RecursionError, MemoryError):
        raise TopologyError(f"{quote(written)} is no dictionary of plain values", line) from None


def _header(
    lines: list[str], rows: list[SheetRow], doubts: Doubts
) -> tuple[SheetRow, list[SheetRow]]:
    """The titles of the columns, from the first row or the comment above it, and the other rows."""
    if link_table.header_index(rows) == 0:
        return rows[0], rows[1:]
    width = max((len(row.cells) for row in rows), default=0)
    above = lines[rows[0].line - 2].lstrip("#%/").split() if rows and rows[0].line > 1 else []
    if len(above) == width and paired_columns(above).get("node") == (0, 1):
        return SheetRow(rows[0].line - 1, above), rows
    for row in rows:
        if len(row.cells) > 2 and not readings(row.cells[2]):
            cause = f"expected two nodes and a weight, but {quote(row.cells[2])} is no number"
            raise TopologyError(f"{cause}; put quotes around a name with a space", row.line)
        if len(row.cells) > 3:
            message = "{} and what follows it are passed over, as no header names their columns"
            doubts.add(row.line, message, row.cells[3])
    return SheetRow(0, ["source", "target", "weight"]), [
        SheetRow(line, cells[:3]) for line, cells in rows
    ]
