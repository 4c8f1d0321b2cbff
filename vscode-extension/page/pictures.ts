// Pictures. Neither kind can run a script or load anything, whatever its SVG says.

import { element } from "./nodes";

const SVG = "http://www.w3.org/2000/svg";
const SHAPES = new Set(["svg", "g", "path", "circle", "rect", "text", "title"]);
const LOOKS =
  /^(d|[xyr]|c[xy]|width|height|viewBox|data-switch|paint-order|text-anchor|(fill|stroke|font)[-a-z]*)$/;

/** An image is inert. */
export function picture(svg: string, title: string): Node {
  const image = element("img", "fitted");
  image.src = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(svg)}`;
  image.alt = title;
  image.addEventListener("click", () => image.classList.toggle("fitted"));
  return image;
}

/** A map must hear clicks, so it is a part of the page: a copy of the shapes and nothing else. */
export class NetworkMap {
  readonly node = element("div", "map fitted");

  constructor(svg: string, onPick: (switches: number[]) => void) {
    const parsed = new DOMParser().parseFromString(svg, "image/svg+xml");
    this.node.append(...shapesOf(parsed.documentElement));
    this.node.addEventListener("click", ({ target }) => {
      const picked = (target as Element).closest<SVGElement>("[data-switch]");
      if (picked) onPick([Number(picked.dataset.switch)]);
      else this.node.classList.toggle("fitted");
    });
  }

  select(switches: number[]): void {
    for (const group of this.node.querySelectorAll<SVGElement>("[data-switch]")) {
      group.classList.toggle("selected", switches.includes(Number(group.dataset.switch)));
    }
  }
}

function shapesOf(node: Node): Node[] {
  if (node instanceof Text) return [document.createTextNode(node.data)];
  if (!(node instanceof Element && SHAPES.has(node.localName))) return [];
  const copy = document.createElementNS(SVG, node.localName);
  for (const { name, value } of node.attributes) {
    if (LOOKS.test(name)) copy.setAttribute(name, value);
  }
  for (const child of node.childNodes) copy.append(...shapesOf(child));
  return [copy];
}
