// Puts the text of a compressed file in the place of the tab that calls it binary.
//
// A custom editor would have to go by the name, and a `.stp` file can be compressed too.

import * as vscode from "vscode";
import { isArchive } from "./archives";
import { reasonOf, showError } from "./notify";
import { archiveScheme } from "./protocol";

export function showArchivesAsText(): vscode.Disposable {
  // A double click opens a tab twice, and replacing one changes the tabs again.
  let lastTurn = Promise.resolve();
  function look(): void {
    lastTurn = lastTurn.then(replaceVisibleTabs).catch((error: unknown) => {
      showError(`part21 could not show a compressed file: ${reasonOf(error)}`);
    });
  }

  look();
  return vscode.window.tabGroups.onDidChangeTabs(look);
}

async function replaceVisibleTabs(): Promise<void> {
  for (const group of vscode.window.tabGroups.all) {
    const tab = group.activeTab;
    if (!(tab?.input instanceof vscode.TabInputText)) continue;
    if (!tab.isDirty && isArchive(tab.input.uri)) await replace(tab, tab.input.uri);
  }
}

async function replace({ group, isPreview }: vscode.Tab, file: vscode.Uri): Promise<void> {
  const options: vscode.TextDocumentShowOptions = {
    viewColumn: group.viewColumn,
    preview: isPreview,
    // After a single click the focus stays in the Explorer.
    preserveFocus: isPreview || !group.isActive,
  };
  const text = file.with({ scheme: archiveScheme });
  await vscode.commands.executeCommand("vscode.open", text, options);

  // A preview has gone by itself, and the objects of before may be outdated.
  const now = vscode.window.tabGroups.all.find(({ viewColumn }) => viewColumn === group.viewColumn);
  const binary = (now?.tabs ?? []).filter(
    ({ input }) => input instanceof vscode.TabInputText && input.uri.toString() === file.toString(),
  );
  await vscode.window.tabGroups.close(binary, true);
}
