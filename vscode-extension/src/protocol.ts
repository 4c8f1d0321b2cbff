// What the language server adds to standard LSP. docs/protocol.md is the contract.

import type { Location, Position, Range } from "vscode-languageserver-types";

export type QueryState =
  "waiting" | "running" | "holds" | "fails" | "undecided" | "outOfDate" | "done" | "error";

export interface Query {
  id: string;
  kind: "check" | "compare" | "show" | "plot";
  name: string;
  range: Range;
  state: QueryState;
  title: string;
  message: string;
  seconds: number | null;
}

export interface QueriesParams {
  uri: string;
  version: number | null;
  queries: Query[];
}

export interface CompareArgument {
  uri: string;
  name: string;
  candidates: string[];
}

export interface Compared {
  name: string;
  other: string;
  ignoring: string[];
}

export type ResultsParams = { uri: string; quick?: boolean } & (
  | { id: string }
  | { position: Position }
  | { compare: Compared }
);

export interface Results {
  title: string;
  id: string | null;
  state: QueryState;
  sections: Section[];
}

export interface Step {
  text: string;
  location: Location | null;
}

export interface TextSection {
  kind: "text";
  text: string;
  lead: boolean;
  exact: { name: string; value: string }[];
}

export interface TableSection {
  kind: "table";
  columns: string[];
  rows: string[][];
  note: string | null;
  exact: [row: number, column: number, value: string][];
  switches: number[][];
}

export interface ComparisonSection {
  kind: "comparison";
  check: string | null;
  fields: string[];
  ignoring: string[];
  offer: { ignoring: string[]; text: string; check: string } | null;
}

export type Section = { title: string } & (
  | TextSection
  | TableSection
  | ComparisonSection
  | { kind: "run"; steps: Step[]; brief: Step[] | null }
  | { kind: "picture"; svg: string; map: boolean }
);
