// Opens the list of what fits when a snippet stops at a reference or a name.

import * as vscode from "vscode";
import type { ProvideCompletionItemsSignature } from "vscode-languageclient/node";

/** VS Code runs this after it has inserted one of the server's snippets. */
const snippetInserted: vscode.Command = { command: "part21.snippetInserted", title: "" };

/** References, category names and schema names. */
const listedKinds: (vscode.CompletionItemKind | undefined)[] = [
  vscode.CompletionItemKind.Reference,
  vscode.CompletionItemKind.Value,
  vscode.CompletionItemKind.Module,
];

/** VS Code does not tell extensions of a snippet's stops, so this follows the cursor. */
export function openListsAtPlaceholders(): vscode.Disposable {
  let snippet: { editor: vscode.TextEditor; line: number } | undefined;

  async function inserted(): Promise<void> {
    const editor = vscode.window.activeTextEditor;
    if (!editor) return;
    snippet = { editor, line: editor.selection.active.line };
    // The placeholders are values, so only the signature says which attribute each one is.
    await vscode.commands.executeCommand("editor.action.triggerParameterHints");
    await openList(editor);
  }

  function moved({ textEditor, kind }: vscode.TextEditorSelectionChangeEvent): void {
    if (textEditor !== snippet?.editor) return;
    const { Command, Mouse } = vscode.TextEditorSelectionChangeKind;
    if (kind === Mouse || textEditor.selection.active.line !== snippet.line) snippet = undefined;
    else if (kind === Command) void openList(textEditor);
  }

  return vscode.Disposable.from(
    vscode.commands.registerCommand(snippetInserted.command, inserted),
    vscode.window.onDidChangeTextEditorSelection(moved),
  );
}

/** An open list takes the Tab key, so there is none at a `$`, a number or an ordinary string. */
async function openList(editor: vscode.TextEditor): Promise<void> {
  const { document, selection } = editor;
  if (!selectedReference(editor) && !isInEmptyString(editor)) return;

  const version = document.version;
  const list = await vscode.commands.executeCommand<vscode.CompletionList>(
    "vscode.executeCompletionItemProvider",
    document.uri,
    selection.start,
  );
  const hasMovedOn = document.version !== version || !editor.selection.isEqual(selection);
  if (hasMovedOn || editor !== vscode.window.activeTextEditor) return;

  if (list.items.some((item) => listedKinds.includes(item.kind))) {
    await vscode.commands.executeCommand("editor.action.triggerSuggest", { auto: true });
  }
}

function selectedReference({ document, selection }: vscode.TextEditor): string | undefined {
  if (!selection.isSingleLine) return undefined;
  return /^#\d+$/.exec(document.getText(selection))?.[0];
}

function isInEmptyString({ document, selection }: vscode.TextEditor): boolean {
  if (!selection.isEmpty || selection.start.character === 0) return false;
  const around = new vscode.Range(selection.start.translate(0, -1), selection.end.translate(0, 1));
  return document.getText(around) === "''";
}

/** Asks for completions. A selected reference is to be replaced, so it narrows nothing. */
export async function provideCompletionItem(
  document: vscode.TextDocument,
  position: vscode.Position,
  context: vscode.CompletionContext,
  token: vscode.CancellationToken,
  next: ProvideCompletionItemsSignature,
): Promise<vscode.CompletionList> {
  const editor = vscode.window.activeTextEditor;
  const isAtSelectionEnd = editor?.document === document && editor.selection.end.isEqual(position);
  const reference = isAtSelectionEnd ? selectedReference(editor) : undefined;

  const start = position.translate(0, -(reference?.length ?? 0));
  const answer = (await next(document, start, context, token)) ?? [];
  const list = Array.isArray(answer) ? new vscode.CompletionList(answer) : answer;

  for (const item of list.items) {
    if (item.insertText instanceof vscode.SnippetString) item.command ??= snippetInserted;
    if (reference) {
      item.filterText = reference;
      // Tab accepts the marked item, which must not change the value unasked.
      item.preselect =
        (typeof item.label === "string" ? item.label : item.label.label) === reference;
    }
  }
  if (reference) list.isIncomplete = true;
  return list;
}
