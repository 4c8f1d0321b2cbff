// "Show Results": fills the panel, keeps it up with its query, and marks it when it is not current.

import * as vscode from "vscode";
import { activeModelEditor, canonical, MODELS, SERVED, TOPOLOGIES } from "../documents";
import { reasonOf } from "../plainText";
import type { Query, ResultsParams } from "../protocol";
import type { Queries } from "../queries";
import { RESULTS_COMMAND } from "../server/client";
import type { Server } from "../server/server";
import { hasResult, STATES } from "../states";
import type { CompareMessage } from "./messages";
import { Panel } from "./panel";

const NOTHING_HERE = "Nothing to show. Put the cursor on a query or on a closed expression.";

export class ResultsView implements vscode.Disposable {
  private readonly panel: Panel;
  private readonly subscriptions: vscode.Disposable[];
  private subject: ResultsParams | undefined;
  private request: vscode.CancellationTokenSource | undefined;
  /** The query as it was when its results were last asked for. */
  private asked = "";
  private reloading: NodeJS.Timeout | undefined;

  constructor(
    context: vscode.ExtensionContext,
    private readonly server: Server,
    private readonly queries: Queries,
  ) {
    this.panel = new Panel(
      vscode.Uri.joinPath(context.extensionUri, "dist"),
      () => this.forget(),
      (message) => void this.continueComparison(message),
    );
    this.subscriptions = [
      this.panel,
      vscode.commands.registerCommand(RESULTS_COMMAND, (argument) => this.show(argument)),
      queries.onDidChange((uri) => this.followQuery(uri)),
      ...onAnyInputChange(() => {
        this.expireExpression();
        this.reloadSoon();
      }),
    ];
  }

  dispose(): void {
    for (const subscription of this.subscriptions) subscription.dispose();
  }

  /** A lens or a code action passes ResultsParams, a menu the file's URI, the palette nothing. */
  async show(argument?: ResultsParams | vscode.Uri): Promise<void> {
    const subject = argument && "uri" in argument ? argument : subjectAtCursor();
    if (!subject) return;
    this.panel.open();
    this.panel.update({ results: null, notice: "Working…" });
    await this.load({ ...subject, uri: canonical(subject.uri) }, true);
  }

  private async continueComparison(message: CompareMessage): Promise<void> {
    const subject = this.subject;
    if (!subject || !("compare" in subject)) return;
    if (message.kind === "ignore") {
      this.panel.update({ notice: "Working…" });
      return this.load({ ...subject, compare: { ...subject.compare, ignoring: message.fields } });
    }
    const { results, notice } = this.panel.view;
    const check = results?.sections.find((section) => section.kind === "comparison")?.check;
    if (!check || notice) return;
    await this.server
      .insertCheck(subject.uri, check)
      .catch((error) => this.panel.update({ notice: reasonOf(error) }));
  }

  private async load(subject: ResultsParams, isNew = false): Promise<void> {
    this.forget();
    this.subject = subject;
    this.asked = JSON.stringify(this.query());
    this.request = new vscode.CancellationTokenSource();
    const { token } = this.request;
    try {
      if (isNew && "id" in subject) {
        // The answer is known already, and need not wait for its pictures.
        const results = await this.server.results({ ...subject, quick: true }, token);
        if (token.isCancellationRequested) return;
        this.panel.update({ results, notice: this.staleness() });
      }
      const results = await this.server.results(subject, token);
      if (token.isCancellationRequested) return;
      if (results?.id) {
        this.subject = { uri: subject.uri, id: results.id };
        this.asked = JSON.stringify(this.query());
      }
      this.panel.update({ results, notice: results ? this.staleness() : NOTHING_HERE });
    } catch (error) {
      if (!token.isCancellationRequested) this.panel.update({ notice: reasonOf(error) });
    }
  }

  private forget(): void {
    this.request?.cancel();
    this.subject = undefined;
  }

  private query(): Query | undefined {
    const subject = this.subject;
    if (!subject || !("id" in subject)) return undefined;
    return this.queries.of(subject.uri).find((query) => query.id === subject.id);
  }

  /** Why the results of the panel's query are not current, if they are not. */
  private staleness(): string | null {
    if (!this.subject || !("id" in this.subject)) return null;
    const query = this.query();
    if (!query) return "Out of date: the query is gone, or its file is closed.";
    return hasResult(query.state) ? null : `This query is ${STATES[query.state].words}.`;
  }

  private followQuery(uri: string): void {
    if (this.subject?.uri !== uri || !("id" in this.subject)) return;
    const now = JSON.stringify(this.query());
    if (now === this.asked) return;
    this.asked = now;
    const staleness = this.staleness();
    this.panel.update({ notice: staleness ?? "Working…" });
    if (!staleness) void this.load(this.subject);
  }

  /** A run's places move with edits that do not change its query, and a comparison has no query. */
  private reloadSoon(): void {
    clearTimeout(this.reloading);
    this.reloading = setTimeout(() => {
      const hasRun = this.panel.view.results?.sections.some(({ kind }) => kind === "run");
      if (!this.subject || this.staleness()) return;
      if (hasRun || "compare" in this.subject) void this.load(this.subject);
    }, 1000);
  }

  /** The server tracks no bare expression, so any change to a model may have changed its value. */
  private expireExpression(): void {
    if (!this.subject || "id" in this.subject) return;
    this.request?.cancel();
    const isFoundAgain = "compare" in this.subject;
    if (!isFoundAgain) this.forget();
    const advice = isFoundAgain ? "Comparing again…" : "Show the results again.";
    this.panel.update({ notice: `Out of date: a file has changed. ${advice}` });
  }
}

function subjectAtCursor(): ResultsParams | undefined {
  const editor = activeModelEditor();
  if (!editor) return undefined;
  const { line, character } = editor.selection.active;
  return { uri: editor.document.uri.toString(), position: { line, character } };
}

function onAnyInputChange(listener: () => void): vscode.Disposable[] {
  const onDisk = [MODELS, TOPOLOGIES.pattern].map((pattern) => {
    const watcher = vscode.workspace.createFileSystemWatcher(pattern);
    watcher.onDidChange(listener);
    watcher.onDidCreate(listener);
    watcher.onDidDelete(listener);
    return watcher;
  });
  const inEditors = vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
    const isInput = vscode.languages.match([...SERVED, TOPOLOGIES], document) > 0;
    if (isInput && contentChanges.length > 0) listener();
  });
  return [...onDisk, inEditors];
}
