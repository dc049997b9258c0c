// Follows one file on disk, inside the workspace or not.

import * as path from "node:path";
import * as vscode from "vscode";

export function watchFile(
  file: vscode.Uri,
  written: () => void,
  deleted: () => void,
): vscode.Disposable {
  // The file's own name could hold glob characters.
  const watcher = vscode.workspace.createFileSystemWatcher(
    new vscode.RelativePattern(path.dirname(file.fsPath), "*"),
  );

  function onlyForFile(listener: () => void): (changed: vscode.Uri) => void {
    return (changed) => {
      if (changed.fsPath === file.fsPath) listener();
    };
  }

  watcher.onDidChange(onlyForFile(written));
  watcher.onDidCreate(onlyForFile(written));
  watcher.onDidDelete(onlyForFile(deleted));
  return watcher;
}
