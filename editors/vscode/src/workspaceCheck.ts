// The commands that check the files that are not open, and forget them again.

import * as vscode from "vscode";
import { reasonOf, showInformation, showWarning } from "./notify";
import type { Server } from "./server";

export function offerWorkspaceCheck(server: Server): vscode.Disposable {
  async function check(folders?: vscode.Uri[]): Promise<void> {
    try {
      const argument = folders && { folders: folders.map((folder) => folder.toString()) };
      const { done, errors, warnings } = await server.run("part21.checkWorkspace", argument);
      showInformation(done);
      if (errors + warnings > 0) {
        await vscode.commands.executeCommand("workbench.panel.markers.view.focus");
      }
    } catch (error) {
      showWarning(reasonOf(error));
    }
  }

  /** The Explorer passes the folder that was clicked, and all that are selected. */
  async function checkFolders(clicked?: vscode.Uri, selected?: vscode.Uri[]): Promise<void> {
    const given = selected?.length ? selected : clicked && [clicked];
    const folders = given ?? (await askForFolders());
    if (folders) await check(folders);
  }

  async function clear(): Promise<void> {
    if (server.state === "running") await server.run("part21.clearWorkspace", undefined);
  }

  return vscode.Disposable.from(
    vscode.commands.registerCommand("part21.workspace.check", () => check()),
    vscode.commands.registerCommand("part21.workspace.checkFolder", checkFolders),
    vscode.commands.registerCommand("part21.workspace.clear", clear),
  );
}

function askForFolders(): Thenable<vscode.Uri[] | undefined> {
  return vscode.window.showOpenDialog({
    title: "Check STEP files in folder",
    openLabel: "Check",
    canSelectFiles: false,
    canSelectFolders: true,
  });
}
