// What all parts of the page share. Nodes are built and never parsed, so text stays text.

import type { PageMessage } from "../src/results/messages";

declare function acquireVsCodeApi(): { postMessage(message: PageMessage): void };

export const host = acquireVsCodeApi();

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  children: (Node | string)[] = [],
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag);
  node.className = className;
  for (const child of children) node.append(child);
  return node;
}

export function button(className: string, text: string, onClick: () => void): HTMLButtonElement {
  const node = element("button", className, [text]);
  node.addEventListener("click", onClick);
  return node;
}

/** `text`, which a click opens to show the whole `fraction` and a button that copies it. */
export function withFraction(text: string, fraction: string): HTMLElement {
  const summary = element("summary", "", [text]);
  summary.title = "Show the exact fraction";
  const details = element("details", "exact", [summary]);
  const fill = () => {
    const copy = button("link", "Copy", () => {
      host.postMessage({ kind: "copy", text: fraction });
      copy.textContent = "Copied";
    });
    details.append(element("code", "", [fraction]), copy);
  };
  details.addEventListener("toggle", fill, { once: true });
  return details;
}
