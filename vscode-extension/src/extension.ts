// The entry point. Language features live in the server; this client starts it and draws its state.

import * as vscode from "vscode";
import { registerCompare } from "./compare";
import { activeModelEditor, isServed, LANGUAGE } from "./documents";
import { registerGutter } from "./gutter";
import { Queries } from "./queries";
import { ResultsView } from "./results/results";
import { SERVER_SETTING } from "./server/locate";
import { OwnEnvironment } from "./server/ownEnvironment";
import { Server } from "./server/server";
import { registerStatusBar } from "./statusBar";
import { registerSymbols } from "./symbols";
import { TestExplorer } from "./testExplorer";

let activeServer: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const log = vscode.window.createOutputChannel("ProbNetKAT", { log: true });
  const queries = new Queries();
  const server = new Server(new OwnEnvironment(context, log), queries, log);
  activeServer = server;

  registerGutter(context, queries);
  registerStatusBar(context, server, queries);
  const results = new ResultsView(context, server, queries);
  registerCompare(context, results);
  registerSymbols(context);
  registerCommands(context, server, log);
  context.subscriptions.push(log, new TestExplorer(server, queries), results);
  startWhenNeeded(context, server);
}

export function deactivate(): Promise<void> | undefined {
  return activeServer?.stop();
}

function registerCommands(
  context: vscode.ExtensionContext,
  server: Server,
  log: vscode.LogOutputChannel,
): void {
  const commands = {
    "probnetkat.runAll": () => runAll(server),
    "probnetkat.cancelAll": () => server.cancel({}),
    "probnetkat.openExample": () => openExample(context),
    "probnetkat.restartServer": () => server.restart(),
    "probnetkat.installServer": () => server.install(),
    "probnetkat.showOutput": () => log.show(true),
  };
  for (const [name, command] of Object.entries(commands)) {
    context.subscriptions.push(vscode.commands.registerCommand(name, command));
  }
}

function startWhenNeeded(context: vscode.ExtensionContext, server: Server): void {
  const startFor = (document: vscode.TextDocument) => {
    if (isServed(document)) server.startOnce();
  };
  vscode.workspace.textDocuments.forEach(startFor);
  context.subscriptions.push(
    vscode.workspace.onDidOpenTextDocument(startFor),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.relocate()),
    vscode.workspace.onDidChangeConfiguration((event) => {
      if (event.affectsConfiguration(SERVER_SETTING)) server.relocate();
    }),
  );
}

async function runAll(server: Server): Promise<void> {
  const editor = activeModelEditor();
  if (editor) await server.run({ uri: editor.document.uri.toString() });
}

async function openExample(context: vscode.ExtensionContext): Promise<void> {
  const example = vscode.Uri.joinPath(context.extensionUri, "media", "example.pnk");
  const content = new TextDecoder().decode(await vscode.workspace.fs.readFile(example));
  const document = await vscode.workspace.openTextDocument({ language: LANGUAGE, content });
  await vscode.window.showTextDocument(document);
}
