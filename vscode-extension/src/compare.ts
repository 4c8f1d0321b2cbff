// "Compare with…": picks the other definition. The results panel shows the answer.

import * as vscode from "vscode";
import { activeModelEditor } from "./documents";
import type { CompareArgument } from "./protocol";
import type { ResultsView } from "./results/results";
import { COMPARE_COMMAND } from "./server/client";

export function registerCompare(context: vscode.ExtensionContext, results: ResultsView): void {
  // A code action passes a CompareArgument, a menu passes the file's URI, the palette nothing.
  async function compare(argument?: CompareArgument | vscode.Uri): Promise<void> {
    const subject = argument && "name" in argument ? argument : await subjectAtCursor();
    if (!subject) {
      void vscode.window.showInformationMessage(
        "Put the cursor on the name of one of two programs.",
      );
      return;
    }
    const { uri, name, candidates } = subject;
    const other = await vscode.window.showQuickPick(candidates, { title: `Compare ${name} with…` });
    if (other !== undefined) await results.show({ uri, compare: { name, other, ignoring: [] } });
  }

  context.subscriptions.push(vscode.commands.registerCommand(COMPARE_COMMAND, compare));
}

/** What the server's own "Compare with…" action at the cursor would pass. */
async function subjectAtCursor(): Promise<CompareArgument | undefined> {
  const editor = activeModelEditor();
  if (!editor) return undefined;
  const actions = await vscode.commands.executeCommand<(vscode.CodeAction | vscode.Command)[]>(
    "vscode.executeCodeActionProvider",
    editor.document.uri,
    editor.selection,
  );
  const isOurs = (action: (typeof actions)[number]): action is vscode.Command =>
    action.command === COMPARE_COMMAND;
  return actions.find(isOurs)?.arguments?.[0];
}
