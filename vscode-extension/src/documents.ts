// Which documents the extension serves.

import * as vscode from "vscode";

export const LANGUAGE = "pnk";

/** Other schemes, such as the left side of a Git diff, get highlighting only. */
export const SERVED = [
  { language: LANGUAGE, scheme: "file" },
  { language: LANGUAGE, scheme: "untitled" },
];

export const MODELS = "**/*.pnk";
export const TOPOLOGIES = {
  scheme: "file",
  pattern: "**/*.{gml,graphml,xml,dot,gv,json,csv,tsv,tab,txt,edges,edgelist,el,yml,yaml}",
};

export function isServed(document: vscode.TextDocument): boolean {
  return vscode.languages.match(SERVED, document) > 0;
}

export function activeModelEditor(): vscode.TextEditor | undefined {
  const editor = vscode.window.activeTextEditor;
  return editor && isServed(editor.document) ? editor : undefined;
}

/** The one spelling of a URI: the server may differ in escapes and in the case of a drive. */
export function canonical(uri: string): string {
  return vscode.Uri.parse(uri).toString();
}
