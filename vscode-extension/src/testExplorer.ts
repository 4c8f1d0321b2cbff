// Lists each file's checks in the Test Explorer, mirrors their live verdicts, and runs them.

import * as vscode from "vscode";
import { isServed, MODELS } from "./documents";
import { plain, reasonOf } from "./plainText";
import type { Query } from "./protocol";
import type { Queries } from "./queries";
import type { Server } from "./server/server";
import { STATES } from "./states";
import { HAS_AN_ERROR, hasOutcome, Outcomes } from "./testOutcomes";

// Environments hold copies of the standard library.
const NOT_THE_USERS = "**/{site-packages,node_modules}/**";
// New verdicts that arrive within this time share one run.
const GATHERING_MILLISECONDS = 1000;

export class TestExplorer implements vscode.Disposable {
  private readonly controller = vscode.tests.createTestController("probnetkat", "ProbNetKAT");
  private readonly subscriptions: vscode.Disposable[] = [this.controller];
  private readonly outcomes = new Outcomes();
  private readonly checkIds = new WeakMap<vscode.TestItem, string>();
  private gathering: NodeJS.Timeout | undefined;
  private lastRunHadFailure = false;

  constructor(
    private readonly server: Server,
    private readonly queries: Queries,
  ) {
    this.controller.resolveHandler = async (file) => {
      // The server reports the queries of open documents only.
      if (file?.uri) await vscode.workspace.openTextDocument(file.uri);
      else await this.findFiles();
    };
    this.controller.refreshHandler = () => this.findFiles();
    this.controller.createRunProfile("Check", vscode.TestRunProfileKind.Run, (request, token) =>
      this.run(request, token),
    );
    const watcher = vscode.workspace.createFileSystemWatcher(MODELS, false, true, false);
    this.subscriptions.push(
      watcher,
      watcher.onDidCreate(() => this.findFiles()),
      watcher.onDidDelete((uri) => this.controller.items.delete(uri.toString())),
      queries.onDidChange((uri) => this.update(vscode.Uri.parse(uri))),
    );
  }

  dispose(): void {
    clearTimeout(this.gathering);
    for (const subscription of this.subscriptions) subscription.dispose();
  }

  private async findFiles(): Promise<void> {
    for (const uri of await vscode.workspace.findFiles(MODELS, NOT_THE_USERS)) {
      if (!isOpen(uri)) this.fileItem(uri);
    }
  }

  private fileItem(uri: vscode.Uri): vscode.TestItem {
    const known = this.controller.items.get(uri.toString());
    if (known) return known;
    const label = plain(vscode.workspace.asRelativePath(uri));
    const file = this.controller.createTestItem(uri.toString(), label, uri);
    file.canResolveChildren = true;
    this.controller.items.add(file);
    return file;
  }

  private update(uri: vscode.Uri): void {
    const checks = this.checksOf(uri);
    if (!isOpen(uri)) this.outcomes.forget(uri.toString());
    if (checks.length > 0) {
      const file = this.fileItem(uri);
      // While this is true, VS Code does not draw an only child that arrives late.
      file.canResolveChildren = false;
      file.children.replace(checks.map((check) => this.checkItem(uri, check)));
      clearTimeout(this.gathering);
      this.gathering = setTimeout(() => this.mirror(), GATHERING_MILLISECONDS);
      return;
    }
    const file = this.controller.items.get(uri.toString());
    if (!file) return;
    // Nothing watches a closed file's inputs, so it must not stay green.
    file.children.replace([]);
    file.canResolveChildren = true;
    const mayHaveChecks = !isOpen(uri) && vscode.workspace.getWorkspaceFolder(uri);
    if (!mayHaveChecks) this.controller.items.delete(file.id);
  }

  private checksOf(uri: vscode.Uri): Query[] {
    return this.queries.of(uri).filter((query) => query.kind === "check");
  }

  private checkItem(uri: vscode.Uri, check: Query): vscode.TestItem {
    // With a range, VS Code would put its own icon, which has no "undecided", over ours in the
    // gutter. A fragment leads to the line just as well.
    const line = check.range.start.line + 1;
    const place = uri.with({ fragment: `L${line}` });
    const { id } = this.outcomes.of(uri.toString(), check);
    const item = this.controller.createTestItem(id, plain(check.name), place);
    this.checkIds.set(item, check.id);
    item.busy = check.state === "running";
    item.description = STATES[check.state].words;
    item.sortText = String(line).padStart(9, "0");
    return item;
  }

  /**
   * Puts all current verdicts into one new run, if one of them is news. The count above the view
   * is that of the last run, so a run is also made where it would show green beside a failure.
   */
  private mirror(): void {
    const decided = [...this.controller.items].flatMap(([, file]) =>
      this.checksOf(vscode.Uri.parse(file.id))
        .filter(hasOutcome)
        .map((check) => ({ file, check })),
    );
    const hasNews = decided.some(({ file, check }) => this.outcomes.of(file.id, check).isNews);
    const hasFailure = decided.some(({ check }) => check.state !== "holds");
    if (!hasNews && (this.lastRunHadFailure || !hasFailure)) return;
    this.lastRunHadFailure = hasFailure;
    const items = decided.flatMap(({ file, check }) => this.itemOf(file, check) ?? []);
    const request = new vscode.TestRunRequest(items, undefined, undefined, false, true);
    const run = this.controller.createTestRun(request, "Live verdicts", false);
    for (const { file, check } of decided) {
      this.report(run, file, check.state === "error" ? { ...check, message: HAS_AN_ERROR } : check);
    }
    run.end();
  }

  private itemOf(file: vscode.TestItem, check: Query): vscode.TestItem | undefined {
    return file.children.get(this.outcomes.of(file.id, check).id);
  }

  private report(run: vscode.TestRun, file: vscode.TestItem, query: Query): void {
    const item = this.itemOf(file, query);
    if (!item) return;
    this.outcomes.of(file.id, query).isNews = false;
    const milliseconds = query.seconds === null ? undefined : query.seconds * 1000;
    const message = new vscode.TestMessage(query.message);
    if (query.state === "holds") run.passed(item, milliseconds);
    else if (query.state === "fails") run.failed(item, message, milliseconds);
    else if (query.state === "error") run.errored(item, message, milliseconds);
    else run.skipped(item);
  }

  private async run(request: vscode.TestRunRequest, token: vscode.CancellationToken) {
    const run = this.controller.createTestRun(request, undefined, false);
    const excluded = new Set(request.exclude);
    const wanted = request.include ?? [...this.controller.items].map(([, file]) => file);
    for (const item of wanted.flatMap((item) => without(item, excluded))) {
      if (token.isCancellationRequested) break;
      await this.runItem(run, item, token);
    }
    run.end();
  }

  private async runItem(
    run: vscode.TestRun,
    item: vscode.TestItem,
    token: vscode.CancellationToken,
  ) {
    const file = item.parent ?? item;
    const id = this.checkIds.get(item);
    const target = id === undefined ? { uri: file.id } : { uri: file.id, id };
    const cancellation = token.onCancellationRequested(() => this.server.cancel(target));
    // A check shows as busy by itself, and may end under another item.
    if (item === file) run.started(file);
    try {
      await vscode.workspace.openTextDocument(vscode.Uri.parse(file.id));
      for (const query of await this.server.run(target)) this.report(run, file, query);
    } catch (error) {
      run.errored(item, new vscode.TestMessage(reasonOf(error)));
    } finally {
      cancellation.dispose();
    }
  }
}

function isOpen(uri: vscode.Uri): boolean {
  return vscode.workspace.textDocuments.some(
    (document) => isServed(document) && document.uri.toString() === uri.toString(),
  );
}

/** `item` itself, or those of its checks that remain when some are excluded. */
function without(item: vscode.TestItem, excluded: Set<vscode.TestItem>): vscode.TestItem[] {
  if (excluded.has(item)) return [];
  const remaining = [...item.children].map(([, child]) => child).filter((c) => !excluded.has(c));
  return remaining.length < item.children.size ? remaining : [item];
}
