// The webview that holds the results page. It knows nothing of what the page shows.

import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import type { Location } from "vscode-languageserver-types";
import { canonical } from "../documents";
import type { CompareMessage, PageMessage, View } from "./messages";

export class Panel {
  private panel: vscode.WebviewPanel | undefined;
  view: View = { results: null, notice: null };

  constructor(
    private readonly assets: vscode.Uri,
    private readonly onClose: () => void,
    private readonly onCompare: (message: CompareMessage) => void,
  ) {}

  open(): void {
    this.panel ??= this.create();
    this.panel.reveal(undefined, true);
  }

  update(change: Partial<View>): void {
    this.view = { ...this.view, ...change };
    void this.panel?.webview.postMessage(this.view);
  }

  dispose(): void {
    this.panel?.dispose();
  }

  private create(): vscode.WebviewPanel {
    const panel = vscode.window.createWebviewPanel(
      "probnetkat.results",
      "ProbNetKAT Results",
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      {
        enableScripts: true,
        enableForms: false,
        enableFindWidget: true,
        localResourceRoots: [this.assets],
      },
    );
    panel.webview.onDidReceiveMessage((message: PageMessage) => {
      // A hidden page is thrown away, and is ready again each time that it comes back.
      if (message.kind === "ready") this.update({});
      else if (message.kind === "reveal") void reveal(message.location);
      else if (message.kind === "copy") void vscode.env.clipboard.writeText(message.text);
      else this.onCompare(message);
    });
    panel.onDidDispose(() => {
      this.panel = undefined;
      this.onClose();
    });
    panel.webview.html = page(panel.webview, this.assets);
    return panel;
  }
}

function page(webview: vscode.Webview, assets: vscode.Uri): string {
  const nonce = randomUUID();
  const asset = (name: string) => webview.asWebviewUri(vscode.Uri.joinPath(assets, name));
  const policy = [
    "default-src 'none'",
    "base-uri 'none'",
    "form-action 'none'",
    "img-src data:",
    `style-src 'nonce-${nonce}'`,
    `script-src 'nonce-${nonce}'`,
  ];
  return `<!DOCTYPE html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy.join("; ")}">
    <link rel="stylesheet" nonce="${nonce}" href="${asset("results.css")}">
    <title>ProbNetKAT Results</title>
  </head>
  <body><script nonce="${nonce}" src="${asset("results.js")}"></script></body>
</html>`;
}

async function reveal({ uri, range: { start, end } }: Location): Promise<void> {
  const showing = vscode.window.visibleTextEditors.find(
    (editor) => editor.document.uri.toString() === canonical(uri),
  );
  await vscode.window.showTextDocument(vscode.Uri.parse(uri), {
    viewColumn: showing?.viewColumn ?? vscode.ViewColumn.One,
    selection: new vscode.Range(start.line, start.character, end.line, end.character),
  });
}
