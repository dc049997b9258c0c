// The file that the user is looking at.

import * as vscode from "vscode";
import { fileUri, hasStepName } from "./archives";
import { isServed } from "./server";

/** VS Code shows larger files, but keeps their text from extensions. */
const syncLimit = 50 * 1024 * 1024;

/** The active tab's file. Unlike `activeTextEditor`, this also knows files over the limit. */
export function activeUri(): vscode.Uri | undefined {
  const input = vscode.window.tabGroups.activeTabGroup.activeTab?.input;
  if (input instanceof vscode.TabInputTextDiff) return input.modified;
  return input instanceof vscode.TabInputText ? input.uri : undefined;
}

export function openDocument(uri: vscode.Uri | undefined): vscode.TextDocument | undefined {
  return vscode.workspace.textDocuments.find(
    (document) => document.uri.toString() === uri?.toString(),
  );
}

/** The active tab's document, if the server has it. */
export function activeDocument(): vscode.TextDocument | undefined {
  const document = openDocument(activeUri());
  return document && isServed(document) ? document : undefined;
}

/** Whether the active tab holds a Part 21 file that only a check on disk can read. */
export async function activeFileIsTooLarge(): Promise<boolean> {
  const uri = activeUri();
  if (!uri || !fileUri(uri) || !hasStepName(uri)) return false;
  const size = await vscode.workspace.fs.stat(uri).then(
    (stat) => stat.size,
    () => 0,
  );
  return size > syncLimit && !openDocument(uri);
}

export function onDidChangeActiveFile(listener: () => void): vscode.Disposable {
  return vscode.Disposable.from(
    vscode.window.tabGroups.onDidChangeTabs(listener),
    vscode.window.tabGroups.onDidChangeTabGroups(listener),
    // A document arrives after its tab, and opens anew when its language changes.
    vscode.workspace.onDidOpenTextDocument(listener),
  );
}
