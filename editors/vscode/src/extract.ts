// "Extract to a new file": from a code action, from the cursor, and from the rows of the trees.

import * as vscode from "vscode";
import { activeDocument } from "./activeFile";
import { showNewFile } from "./newFile";
import { reasonOf, showInformation, showInPassing, showWarning } from "./notify";
import { type ExtractParams, extractCommand } from "./protocol";
import { changedMeanwhile, hasChangedSince } from "./questions";
import type { Server } from "./server";

/** The products that a row stands for, and the text that they were read from. */
export interface Products {
  document: vscode.TextDocument;
  version: number;
  ids: string[];
  /** Whether the row holds more products than the tree lists. */
  isPartial: boolean;
}

export interface ExtractableRow {
  products(): Products | undefined;
}

export function offerExtract(server: Server): vscode.Disposable {
  async function extract(params: ExtractParams | undefined): Promise<void> {
    if (!params) return;
    try {
      const result = await server.run("part21.extract", params);
      await showNewFile(result.text, result.fileName, vscode.Uri.parse(params.uri));
      showInPassing(result.done);
    } catch (error) {
      showWarning(reasonOf(error));
    }
  }

  function register(name: string, anonymize: boolean): vscode.Disposable[] {
    return [
      vscode.commands.registerCommand(`part21.${name}`, () => extract(atCursor(anonymize))),
      // A menu passes its row, and all that are selected if that is one of several.
      vscode.commands.registerCommand(
        `part21.rows.${name}`,
        (row: ExtractableRow, selected?: ExtractableRow[]) =>
          extract(inRows(selected ?? [row], anonymize)),
      ),
    ];
  }

  return vscode.Disposable.from(
    vscode.commands.registerCommand(extractCommand, extract),
    ...register("extractAsItIs", false),
    ...register("extractAnonymized", true),
  );
}

function atCursor(anonymize: boolean): ExtractParams | undefined {
  const editor = vscode.window.activeTextEditor;
  if (!editor || editor.document !== activeDocument()) {
    showInformation("Put the cursor on a product or another instance of a STEP file.");
    return undefined;
  }

  const { start, end } = editor.selection;
  const range = {
    start: { line: start.line, character: start.character },
    end: { line: end.line, character: end.character },
  };
  return { uri: editor.document.uri.toString(), range, anonymize };
}

function inRows(rows: ExtractableRow[], anonymize: boolean): ExtractParams | undefined {
  const groups = rows.flatMap((row) => row.products() ?? []);
  const items = [...new Set(groups.flatMap(({ ids }) => ids))];
  const [first] = groups;

  if (!first || items.length === 0) {
    showInformation("There is no product here to extract.");
  } else if (groups.some(({ isPartial }) => isPartial)) {
    showWarning("The tree does not list all of these products. Select those that you want.");
  } else if (hasChangedSince(first.document, first.version)) {
    showWarning(changedMeanwhile);
  } else {
    return { uri: first.document.uri.toString(), items, anonymize };
  }
  return undefined;
}
