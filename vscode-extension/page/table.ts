// A table that sorts and filters, and whose rows can stand for switches of the map.

import type { TableSection } from "../src/protocol";
import { button, element, withFraction } from "./nodes";
import { compareCells } from "./ordering";

const FEWEST_ROWS_TO_FILTER = 6;

interface Row {
  cells: string[];
  switches: number[];
  node: HTMLTableRowElement;
}

export class Table {
  readonly nodes: Node[];
  private readonly rows: Row[];
  private readonly headings: HTMLElement[];
  private readonly body = element("tbody", "");
  private readonly filter = element("input", "filter");
  private readonly count = element("span", "note");
  private order: { column: number; sign: number } | undefined;

  constructor(section: TableSection, onPick: (switches: number[]) => void) {
    const exact = new Map(section.exact.map(([row, column, value]) => [`${row} ${column}`, value]));
    this.rows = section.rows.map((cells, row) => {
      const contents = cells.map((text, column) => {
        const fraction = exact.get(`${row} ${column}`);
        return element("td", "", [fraction ? withFraction(text, fraction) : text]);
      });
      const switches = section.switches[row] ?? [];
      const node = element("tr", "", contents);
      if (switches.length > 0) node.addEventListener("click", () => onPick(switches));
      return { cells, switches, node };
    });
    this.headings = section.columns.map((name, column) =>
      element("th", "", [button("sort", name, () => this.sortBy(column))]),
    );
    this.filter.type = "search";
    this.filter.placeholder = this.filter.ariaLabel = "Filter rows";
    this.filter.addEventListener("input", () => this.draw());
    const head = element("thead", "", [element("tr", "", this.headings)]);
    const tools = element("div", "tools", [this.filter, this.count]);
    this.nodes = [
      ...(this.rows.length >= FEWEST_ROWS_TO_FILTER ? [tools] : []),
      element("div", "rows", [element("table", "", [head, this.body])]),
      ...(section.note ? [element("p", "note", [section.note])] : []),
    ];
    this.draw();
  }

  /** Marks the rows of these switches, and returns the first of them. */
  select(switches: number[]): HTMLElement | undefined {
    const chosen = this.rows.filter((row) => row.switches.some((s) => switches.includes(s)));
    for (const row of this.rows) row.node.ariaSelected = String(chosen.includes(row));
    if (chosen.some((row) => !row.node.isConnected)) {
      this.filter.value = "";
      this.draw();
    }
    return chosen[0]?.node;
  }

  private sortBy(column: number): void {
    this.order = { column, sign: this.order?.column === column ? -this.order.sign : 1 };
    const direction = this.order.sign > 0 ? "ascending" : "descending";
    this.headings.forEach((heading, index) => {
      heading.ariaSort = index === column ? direction : null;
    });
    this.draw();
  }

  private draw(): void {
    const wanted = this.filter.value.trim().toLowerCase();
    const shown = this.rows.filter(({ cells }) => cells.join(" ").toLowerCase().includes(wanted));
    if (this.order) {
      const { column, sign } = this.order;
      shown.sort((a, b) => sign * compareCells(a.cells[column] ?? "", b.cells[column] ?? ""));
    }
    this.body.replaceChildren(...shown.map((row) => row.node));
    const all = `${this.rows.length.toLocaleString("en")} rows`;
    this.count.textContent = wanted ? `${shown.length.toLocaleString("en")} of ${all}` : all;
  }
}
