"""A table with a link in each row, saved as CSV or TSV."""

import re

from pnk_language.topology.attributes import Attribute, natural
from pnk_language.topology.description import Description, GraphEdge, GraphNode
from pnk_language.topology.errors import Doubts, TopologyError
from pnk_language.topology.formats import spreadsheet
from pnk_language.topology.formats.columns import ColumnPair, Columns, paired_columns
from pnk_language.topology.formats.spreadsheet import CellValues, Sheet, SheetRow, readings

_MOST_TITLE_ROWS = 50
_SERIAL = re.compile(r"(?:[0-9]+|(?<![A-Za-z])[A-Za-z]|(?<=[a-z])[A-Z])\Z")
_SUMMARY = re.compile(r"(?i)(?:grand |sub)?totals?:?|sum:?|average:?")
_WHOLE_WITH_DECIMALS = re.compile(r"([0-9]+)[.,]00?")


def recognises(text: str) -> bool:
    return any(header_index(rows) is not None for rows in spreadsheet.samples(text))


def read(text: str, description: Description) -> None:
    sheet = spreadsheet.read_sheet(text, lambda row: bool(paired_columns(row.cells)))
    index = header_index(sheet.rows)
    if index is None:
        header, columns, rows = _guess_header(sheet.rows, description.doubts)
    else:
        header, rows = sheet.rows[index], sheet.rows[index + 1 :]
        columns = paired_columns(header.cells)
        names = {row.cell(column) for row in rows for column in columns["node"]} - {""}
        for row in sheet.rows[:index]:
            if any(row.cell(column) in names for column in columns["node"]):
                description.doubts.add(row.line, "a row above the header is passed over")
    describe(header, columns, sheet._replace(rows=rows), description)
    doubt_listing(description)


def header_index(rows: list[SheetRow]) -> int | None:
    """The first row that names two ends, unless it is a link itself."""
    for index, row in enumerate(rows[:_MOST_TITLE_ROWS]):
        ends = paired_columns(row.cells).get("node")
        if ends and _holds_titles(row, rows[index + 1 : index + _MOST_TITLE_ROWS], ends):
            return index
    return None


def _holds_titles(row: SheetRow, below: list[SheetRow], ends: ColumnPair) -> bool:
    """It does if it has text above numbers, or if its ends are unlike the nodes below."""
    below = [other for other in below if other.cells != row.cells]
    if any(readings(row.cell(column)) for column in ends):
        return False
    for column, title in enumerate(row.cells[:_MOST_TITLE_ROWS]):
        if column not in ends and title and below and readings(below[0].cell(column)):
            if not readings(title):
                return True
            if not paired_columns(row.cells):
                return False
    nodes = {_series(other.cell(column)) for other in below for column in ends}
    return not nodes & {_series(row.cell(column)) for column in ends}


def _series(name: str) -> str:
    """The same for `node1` and `node7`, and for `Site A` and `Site C`."""
    return _SERIAL.sub(lambda serial: "0" if serial[0].isdigit() else "A", name[-100:])


def _guess_header(rows: list[SheetRow], doubts: Doubts) -> tuple[SheetRow, Columns, list[SheetRow]]:
    """No header names the ends, so they are taken to be the first two columns."""
    rows = [row for row in rows if not row.cell(0).startswith("#")]
    start = next((i for i, row in enumerate(rows) if sum(map(bool, row.cells)) > 1), None)
    if start is None:
        raise TopologyError("no row has two cells; a link needs a source and a target")
    first, *rest = rows[start:]
    if len(rest) > 1 and first.cells[1:] == [row.cell(0) for row in rest]:
        raise TopologyError("this is a matrix; list one link in each row", first.line)
    left = next(column for column, cell in enumerate(first.cells) if cell)
    ends = (left, left + 1)
    advice = "; call the columns of the ends `source` and `target`"
    if rest and _holds_titles(first, rest, ends):
        message = "{} and {} are taken for the titles of the ends of the links" + advice
        header, rows = first, rest
    else:
        message = "there is no header, so {} and {} are taken for the ends of a link" + advice
        rows = [first, *rest]
        extra = [f"column {n + 1}" for n in range(left + 3, max(len(row.cells) for row in rows))]
        header = SheetRow(0, [""] * left + ["source", "target", "weight", *extra])
    doubts.add(first.line, message, first.cell(left), first.cell(left + 1))
    return header, {"node": ends}, rows


def describe(header: SheetRow, columns: Columns, sheet: Sheet, description: Description) -> None:
    """Adds the links in the rows below a header. The other columns are their attributes."""
    doubts = description.doubts
    rows = [row for row in sheet.rows if _is_link(row, header, columns["node"], sheet, doubts)]
    if not rows:
        raise TopologyError("no row names both ends of a link")
    titles = _attribute_titles(header, columns, doubts)
    cells = [cell for row in rows for column, cell in enumerate(row.cells) if column in titles]
    values = CellValues(cells, sheet.delimiter, doubts)
    port_cells = {row.cell(column) for row in rows for column in columns.get("port", ())} - {""}
    ports_are_numbers = all(natural(cell) is not None for cell in port_cells)
    nodes: dict[str, GraphNode] = {}
    for row in rows:
        pairs = {subject: [row.cell(c) for c in pair] for subject, pair in columns.items()}
        ends, ports = [_node_name(cell) for cell in pairs.pop("node")], pairs.pop("port", ["", ""])
        for side, name in enumerate(ends):
            node = nodes.setdefault(name, GraphNode(name, {}, row.line))
            node.attributes.update({key: pair[side] for key, pair in pairs.items() if pair[side]})
        attributes: dict[str, Attribute] = {
            titles[column]: values.value(cell, row.line)
            for column, cell in enumerate(row.cells)
            if cell and column in titles
        }
        if ports_are_numbers:
            numbers = zip(("src_port", "dst_port"), ports, strict=True)
            attributes |= {key: natural(cell) or 0 for key, cell in numbers if cell}
            ports = ["", ""]
        # Gephi's column for the direction.
        directed = str(attributes.get("Type", attributes.get("type"))).lower() == "directed"
        port_names = (ports[0] or None, ports[1] or None)
        description.edges.append(
            GraphEdge(ends[0], ends[1], directed, attributes, row.line, port_names)
        )
    description.nodes = list(nodes.values())


def _is_link(
    row: SheetRow, header: SheetRow, ends: ColumnPair, sheet: Sheet, doubts: Doubts
) -> bool:
    source, target = (row.cell(column) for column in ends)
    if row.cells == header.cells:
        return False
    if row.cells[0].startswith("#") and (0 in ends or not row.cells[0][1:2].isdigit()):
        if source and target and row.cells[0][1:2].strip():
            doubts.add(row.line, "the row with {} is taken for a comment", row.cells[0])
        return False
    if not source or not target or (_SUMMARY.fullmatch(row.cells[0]) and row is sheet.rows[-1]):
        first = next(cell for cell in row.cells if cell)
        doubts.add(row.line, "the row with {} does not name two ends, and is passed over", first)
        return False
    if len(row.cells) > len(header.cells):
        cause = "this row has more cells than the header; name each column, and put quotes around"
        raise TopologyError(f"{cause} a cell that holds {sheet.delimiter!r}", row.line)
    for cell in row.cells:
        if "\n" in cell and cell.rpartition("\n")[2].count(sheet.delimiter) >= max(ends):
            doubts.add(row.line, "the quoted cell {} runs over lines that look like links", cell)
    return True


def _attribute_titles(header: SheetRow, columns: Columns, doubts: Doubts) -> dict[int, str]:
    paired = {column for pair in columns.values() for column in pair}
    first_with: dict[str, int] = {}
    for column, cell in enumerate(header.cells):
        title = " ".join(cell.split())
        if title and column not in paired and first_with.setdefault(title, column) != column:
            doubts.add(header.line, "a second column {} is passed over", title)
    return {column: title for title, column in first_with.items()}


def _node_name(cell: str) -> str:
    """A spreadsheet may show the node 7 as `7.00` in one column and as `7` in the other."""
    whole = _WHOLE_WITH_DECIMALS.fullmatch(cell)
    return whole[1] if whole else " ".join(cell.split())


def doubt_listing(description: Description) -> None:
    """Warns of likely slips, since a list declares neither its nodes nor whether it is directed."""
    spellings: dict[str, str] = {}
    for node in description.nodes:
        name = str(node.name)
        device = name.partition(":")[0] if name.count(":") == 1 else name  # as in r1:eth0
        if (other := spellings.setdefault(device.casefold(), name)) != name:
            description.doubts.add(node.line, "{} and {} are taken for two nodes", other, name)
    seen = set()
    for edge in description.edges:
        has_ports = any(edge.port_names) or {"src_port", "dst_port"} & edge.attributes.keys()
        if (edge.target, edge.source) in seen and not edge.directed and not has_ports:
            message = "{} and {} are listed both ways round, which is taken for two links"
            description.doubts.add(edge.line, message, edge.source, edge.target)
        if edge.source != edge.target:
            seen.add((edge.source, edge.target))
