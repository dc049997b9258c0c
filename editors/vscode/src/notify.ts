// Notifications whose text comes from files, paths or settings.

import * as vscode from "vscode";

export function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** A notification turns `[label](command:…)` into a link that runs the command. */
export function withoutLinks(text: string): string {
  return text.replaceAll("](", "] (");
}

export function showInformation(message: string): void {
  void vscode.window.showInformationMessage(withoutLinks(message));
}

export function showWarning(message: string): void {
  void vscode.window.showWarningMessage(withoutLinks(message));
}

/** Shows an error with a button for each command, without waiting for the answer. */
export function showError(message: string, ...buttons: vscode.Command[]): void {
  void vscode.window.showErrorMessage(withoutLinks(message), ...buttons).then(async (choice) => {
    if (choice)
      await vscode.commands.executeCommand(
        choice.command,
        ...((choice.arguments ?? []) as unknown[]),
      );
  });
}
