// The page in the results panel.

import type { ComparisonSection, Results, Section, Step, TextSection } from "../src/protocol";
import type { View } from "../src/results/messages";
import { STATES } from "../src/states";
import { button, element, host, withFraction } from "./nodes";
import { NetworkMap, picture } from "./pictures";
import { Table } from "./table";

const notice = element("p", "notice");
const main = element("main", "");
let drawn = "";
let tables: Table[] = [];
let maps: NetworkMap[] = [];

function show(view: View): void {
  notice.textContent = view.notice;
  notice.hidden = view.notice === null;
  main.classList.toggle("stale", view.notice !== null);
  // Drawing the same results again would lose the reader's selection and zoom.
  const next = JSON.stringify(view.results);
  if (next === drawn) return;
  [drawn, tables, maps] = [next, [], []];
  main.replaceChildren(...(view.results ? article(view.results) : []));
}

function article({ title, state, sections }: Results): Node[] {
  const verdict =
    state === "done" ? [] : [element("span", `state ${state}`, [STATES[state].words])];
  return [
    element("header", "", [...verdict, element("h1", "", [title])]),
    ...sections.map((section) => {
      const speaksForItself =
        (section.kind === "text" && section.lead) ||
        (section.kind === "picture" && section.map) ||
        section.kind === "comparison";
      const heading = speaksForItself ? [] : [element("h2", "", [section.title])];
      const node = element("section", "", [...heading, ...body(section)]);
      node.ariaLabel = section.title;
      return node;
    }),
  ];
}

function body(section: Section): Node[] {
  switch (section.kind) {
    case "text":
      return text(section);
    case "table": {
      const table = new Table(section, select);
      tables.push(table);
      return table.nodes;
    }
    case "comparison":
      return comparison(section);
    case "run":
      return run(section.steps, section.brief);
    case "picture": {
      if (!section.map) return [picture(section.svg, section.title)];
      const map = new NetworkMap(section.svg, (switches) =>
        select(switches)?.scrollIntoView({ block: "nearest" }),
      );
      maps.push(map);
      return [map.node];
    }
    default:
      return [];
  }
}

/** Marks the switches everywhere, and returns their first row. */
function select(switches: number[]): HTMLElement | undefined {
  for (const map of maps) map.select(switches);
  return tables.map((table) => table.select(switches)).find(Boolean);
}

function text({ text, lead, exact }: TextSection): Node[] {
  const fractions = exact.map(({ name, value }) => withFraction(name, value));
  if (!lead) return [element("pre", "", [text]), ...fractions];
  const [headline = "", ...rest] = text.split("\n");
  return [
    element("div", "answer", [element("strong", "", [headline]), ...fractions]),
    ...rest.map((line) => element("p", "gist", [line])),
  ];
}

function comparison({ check, fields, ignoring, offer }: ComparisonSection): Node[] {
  const ignore = (fields: string[]) => host.postMessage({ kind: "ignore", fields });
  const boxes = fields.map((field) => {
    const box = element("input", "");
    box.type = "checkbox";
    box.checked = ignoring.includes(field);
    box.addEventListener("change", () =>
      ignore(fields.filter((_, index) => boxes[index]?.querySelector("input")?.checked)),
    );
    return element("label", "", [box, field]);
  });
  const actions = [
    ...(offer ? [button("action", offer.text, () => ignore(offer.ignoring))] : []),
    ...(check
      ? [button("action", `Insert ${check}`, () => host.postMessage({ kind: "insertCheck" }))]
      : []),
  ];
  const choices = boxes.length > 0 ? [element("div", "tools", ["Ignore:", ...boxes])] : [];
  return [element("div", "tools", actions), ...choices];
}

function run(steps: Step[], brief: Step[] | null): Node[] {
  const list = element("ol", "run", (brief ?? steps).map(step));
  if (!brief) return [list];
  let isWhole = false;
  const folded = `Show all ${steps.length} steps`;
  const toggle = button("link", folded, () => {
    isWhole = !isWhole;
    list.replaceChildren(...(isWhole ? steps : brief).map(step));
    toggle.textContent = isWhole ? "Show fewer steps" : folded;
  });
  return [list, toggle];
}

function step({ text, location }: Step): Node {
  const item = element("li", "", [text]);
  if (location) {
    const file = decodeURIComponent(location.uri.split(/[/:]/).at(-1) ?? "");
    const reveal = () => host.postMessage({ kind: "reveal", location });
    item.append(button("link place", `${file}:${location.range.start.line + 1}`, reveal));
  }
  return item;
}

notice.role = "status";
document.body.append(notice, main);
window.addEventListener("message", (event: MessageEvent<View>) => show(event.data));
host.postMessage({ kind: "ready" });
