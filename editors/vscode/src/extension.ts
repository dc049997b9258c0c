import * as vscode from "vscode";
import { showCategoryView } from "./categoryView";
import { DiskCheck } from "./diskCheck";
import { provideExplanations } from "./explanations";
import { recognizeSchemas } from "./express";
import { openListsAtPlaceholders } from "./placeholders";
import { showProductView } from "./productView";
import { findProgram, pathSetting } from "./program";
import { answerCodeActions } from "./questions";
import { Server } from "./server";
import { showStatusItem } from "./statusItem";

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const server = new Server(context);
  const diskCheck = new DiskCheck(context.extensionPath);
  running = server;

  let command = findProgram(context.extensionPath).command;
  function followProgram(): void {
    const previous = command;
    command = findProgram(context.extensionPath).command;
    if (command !== previous) void server.restart();
  }

  context.subscriptions.push(
    diskCheck,
    provideExplanations(context.extensionPath),
    openListsAtPlaceholders(),
    recognizeSchemas(),
    answerCodeActions(server),
    showProductView(server),
    showCategoryView(server),
    showStatusItem(server),
    vscode.commands.registerCommand("part21.checkOnDisk", diskCheck.check.bind(diskCheck)),
    vscode.commands.registerCommand("part21.restartServer", server.restart.bind(server)),
    vscode.commands.registerCommand("part21.showLog", server.showLog.bind(server)),
    vscode.workspace.onDidGrantWorkspaceTrust(followProgram),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration(pathSetting)) followProgram();
    }),
    // The server's findings on an open file replace those from disk.
    server.onDidChange((uri) => {
      if (uri) diskCheck.forget(uri);
    }),
  );
  void vscode.commands.executeCommand("setContext", "part21.inUse", true);
  void server.restart();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
