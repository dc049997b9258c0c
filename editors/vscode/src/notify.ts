// Notifications whose text comes from files, paths or settings.

import * as vscode from "vscode";

export function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** A notification turns `[label](command:…)` into a link that runs the command. */
export function withoutLinks(text: string): string {
  return text.replaceAll("](", "] (");
}

/** The status bar and pick lists turn `$(name)` into an icon. */
export function withoutIcons(text: string): string {
  return text.replaceAll("$(", "\\$(");
}

/** How long the status bar shows a passing message, in milliseconds. */
const passingTime = 8000;

/** For what needs no answer and should not cover the text. */
export function showInPassing(message: string): void {
  vscode.window.setStatusBarMessage(withoutIcons(message), passingTime);
}

export function showInformation(message: string): void {
  void vscode.window.showInformationMessage(withoutLinks(message));
}

/** A notification without a button is cut off after one line, and the advice comes last. */
const dismiss: vscode.MessageItem = { title: "Dismiss" };

export function showWarning(message: string): void {
  void vscode.window.showWarningMessage(withoutLinks(message), dismiss);
}

/** Shows an error with a button for each command, without waiting for the answer. */
export function showError(message: string, ...commands: vscode.Command[]): void {
  const buttons = commands.length > 0 ? commands : [dismiss];
  void vscode.window.showErrorMessage(withoutLinks(message), ...buttons).then(async (choice) => {
    const chosen = commands.find((command) => command === choice);
    if (!chosen) return;
    const args: unknown[] = chosen.arguments ?? [];
    await vscode.commands.executeCommand(chosen.command, ...args);
  });
}
