// Gives each outcome of a check a test item of its own, so that edits add few runs to Test Results.
//
// Only a new run can change an item's icon, and no run can be removed. But VS Code finds an item's
// result by its identifier. So a verdict that comes back needs no run, and nor does losing one.

import type { Query } from "./protocol";

/** The message of an error changes with each keystroke, so a live run does not quote it. */
export const HAS_AN_ERROR = "This check, or something that it uses, has an error: see Problems.";

// VS Code keeps 128 runs, so an outcome much older than these may have lost its result.
const MOST_REMEMBERED_FOR_A_CHECK = 16;

export interface Outcome {
  readonly id: string;
  /** Whether it is a verdict or an error that no run holds yet. */
  isNews: boolean;
}

export function hasOutcome(check: Query): boolean {
  return ["holds", "fails", "error"].includes(check.state);
}

export class Outcomes {
  private readonly byFile = new Map<string, Map<string, Map<string, Outcome>>>();
  private count = 0;

  of(file: string, check: Query): Outcome {
    const checks = entry(this.byFile, file, () => new Map<string, Map<string, Outcome>>());
    const known = entry(checks, check.id, () => new Map<string, Outcome>());
    const isNews = hasOutcome(check);
    const key = check.state === "fails" ? `fails ${check.message}` : isNews ? check.state : "";
    if (!known.has(key) && known.size >= MOST_REMEMBERED_FOR_A_CHECK) known.clear();
    return entry(known, key, () => ({ id: String(++this.count), isNews }));
  }

  forget(file: string): void {
    this.byFile.delete(file);
  }
}

function entry<Value>(map: Map<string, Value>, key: string, make: () => Value): Value {
  const value = map.get(key) ?? make();
  map.set(key, value);
  return value;
}
