// Opens a text as a new file beside the one that it came from.

import { lstatSync } from "node:fs";
import * as path from "node:path";
import * as vscode from "vscode";
import { openDocument } from "./activeFile";
import { languageId } from "./protocol";

/** Nothing is written until the user saves. */
export async function showNewFile(
  text: string,
  fileName: string,
  original: vscode.Uri,
): Promise<void> {
  const hasFolder = path.posix.isAbsolute(original.path);
  const document = hasFolder
    ? await vscode.workspace.openTextDocument(unusedName(original, fileName))
    : await vscode.workspace.openTextDocument({ language: languageId });

  const lineEnd = text.includes("\r\n") ? vscode.EndOfLine.CRLF : vscode.EndOfLine.LF;
  const edit = new vscode.WorkspaceEdit();
  edit.set(document.uri, [
    vscode.TextEdit.setEndOfLine(lineEnd),
    vscode.TextEdit.insert(new vscode.Position(0, 0), text),
  ]);

  // Shown first, or the edit would also open a tab in the original's group.
  const editor = await vscode.window.showTextDocument(document, vscode.ViewColumn.Beside);
  if (!(await vscode.workspace.applyEdit(edit))) throw new Error("VS Code did not take the text.");
  editor.selection = new vscode.Selection(0, 0, 0, 0);
  editor.revealRange(editor.selection);
}

/** An untitled file in the original's folder, whose name no file and no other unsaved one has. */
function unusedName(original: vscode.Uri, fileName: string): vscode.Uri {
  const { name, ext } = path.parse(fileName);
  for (let number = 1; ; number++) {
    const candidate = number === 1 ? name + ext : `${name}-${number}${ext}`;
    const file = vscode.Uri.joinPath(original.with({ scheme: "file" }), "..", candidate);
    const untitled = file.with({ scheme: "untitled" });

    const isOnDisk = lstatSync(file.fsPath, { throwIfNoEntry: false }) !== undefined;
    if (!isOnDisk && !openDocument(file) && !openDocument(untitled)) return untitled;
  }
}
