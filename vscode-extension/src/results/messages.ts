// What the results panel and the page inside it say to each other.

import type { Location } from "vscode-languageserver-types";
import type { Results } from "../protocol";

/** All that the page shows. Under a notice, the results are not current. */
export interface View {
  results: Results | null;
  notice: string | null;
}

/** What the page asks of the comparison that it shows. */
export type CompareMessage = { kind: "ignore"; fields: string[] } | { kind: "insertCheck" };

export type PageMessage =
  | { kind: "ready" }
  | { kind: "reveal"; location: Location }
  | { kind: "copy"; text: string }
  | CompareMessage;
