// Keeps the cursor in its place through formatting and whole-file actions.
//
// VS Code joins a thousand edits or more into one, which sends a cursor among them to their end.

import * as vscode from "vscode";

/** Where the cursor belongs once the edits that VS Code was last given are applied. */
interface Restoration {
  editor: vscode.TextEditor;
  /** The document's version after the edits. */
  version: number;
  offsetBefore: number;
  offsetAfter: number;
  /** By how much the edits lengthen the text, which tells them from another change. */
  growth: number;
}

export class CursorKeeper {
  private awaited: Restoration | undefined;
  private readonly listener = vscode.workspace.onDidChangeTextDocument(this.changed.bind(this));

  /** Takes note of edits that VS Code is about to apply. */
  expect(uri: vscode.Uri, edits: vscode.TextEdit[]): void {
    const editor = vscode.window.activeTextEditor;
    if (editor?.document.uri.toString() !== uri.toString()) return;
    // After a single edit the cursor is where VS Code means it to be.
    if (edits.length <= 1) return;
    const { document } = editor;

    const offsetBefore = document.offsetAt(editor.selection.active);
    let offsetAfter = offsetBefore;
    let growth = 0;
    for (const { range, newText } of edits) {
      const start = document.offsetAt(range.start);
      const end = document.offsetAt(range.end);
      growth += newText.length - (end - start);
      if (end <= offsetBefore) {
        offsetAfter += newText.length - (end - start);
      } else if (start + newText.length < offsetBefore) {
        // The cursor is in the part of this edit that goes away.
        offsetAfter -= offsetBefore - (start + newText.length);
      }
    }

    this.awaited = { editor, version: document.version + 1, offsetBefore, offsetAfter, growth };
  }

  dispose(): void {
    this.listener.dispose();
  }

  private changed({ document, contentChanges }: vscode.TextDocumentChangeEvent): void {
    const awaited = this.awaited;
    const [change] = contentChanges;
    if (awaited?.editor.document !== document || !change) return;
    this.awaited = undefined;

    const isJoined =
      contentChanges.length === 1 &&
      document.version === awaited.version &&
      change.text.length - change.rangeLength === awaited.growth;
    const holdsCursor =
      change.rangeOffset < awaited.offsetBefore &&
      awaited.offsetBefore < change.rangeOffset + change.rangeLength;
    if (!isJoined || !holdsCursor) return;

    const position = document.positionAt(awaited.offsetAfter);
    const { editor } = awaited;
    editor.selection = new vscode.Selection(position, position);
    editor.revealRange(editor.selection, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
  }
}
