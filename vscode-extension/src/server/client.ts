// The LSP client: what it sends to the server and asks of it.

import * as vscode from "vscode";
import {
  LanguageClient,
  type StaticFeature,
  type TextDocumentChangeRegistrationOptions,
  TextDocumentSyncKind,
} from "vscode-languageclient/node";
import { SERVED, TOPOLOGIES } from "../documents";
import { WORKING_DIRECTORY } from "./programs";

export const RESULTS_COMMAND = "probnetkat.showResults";
export const COMPARE_COMMAND = "probnetkat.compare";

export class Client extends LanguageClient {
  private lensTimer: NodeJS.Timeout | undefined;

  constructor(program: string, log: vscode.LogOutputChannel) {
    super(
      "probnetkat",
      "ProbNetKAT",
      { command: program, args: ["--stdio"], options: { cwd: WORKING_DIRECTORY } },
      {
        documentSelector: SERVED,
        outputChannel: log,
        markdown: { isTrusted: { enabledCommands: [RESULTS_COMMAND] } },
        initializationOptions: () => vscode.workspace.getConfiguration().get("probnetkat"),
        synchronize: { configurationSection: "probnetkat" },
      },
    );
    this.registerFeature(extensions(this));
  }

  /** VS Code drops a refresh of the lenses if the editor loses the focus just then. */
  repeatLensRefresh(): void {
    clearTimeout(this.lensTimer);
    this.lensTimer = setTimeout(() => {
      const lenses = this.getFeature("textDocument/codeLens");
      for (const { document } of vscode.window.visibleTextEditors) {
        lenses.getProvider(document)?.onDidChangeCodeLensEmitter.fire();
      }
    }, 1000);
  }
}

function extensions(client: LanguageClient): StaticFeature {
  return {
    fillClientCapabilities(capabilities) {
      const commands = { resultsCommand: RESULTS_COMMAND, compareCommand: COMPARE_COMMAND };
      capabilities.experimental = { probnetkat: { queries: true, hoverLinks: true, ...commands } };
    },
    // Verdicts follow a topology's unsaved text. In the client's own selector, these files would
    // also get its formatter and its other features.
    initialize() {
      const registerOptions: TextDocumentChangeRegistrationOptions = {
        documentSelector: [TOPOLOGIES],
        syncKind: TextDocumentSyncKind.Full,
      };
      const registration = { id: "topologies", registerOptions };
      client.getFeature("textDocument/didOpen").register(registration);
      client.getFeature("textDocument/didChange").register(registration);
      client.getFeature("textDocument/didClose").register(registration);
    },
    getState: () => ({ kind: "static" }),
    clear() {},
  };
}
