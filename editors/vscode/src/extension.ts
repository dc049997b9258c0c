import * as vscode from "vscode";
import { activeUri, onDidChangeActiveFile } from "./activeFile";
import { provideArchiveFiles } from "./archiveFiles";
import { hasStepName } from "./archives";
import { showArchivesAsText } from "./archiveTabs";
import { showCategoryView } from "./categoryView";
import { DiskCheck } from "./diskCheck";
import { provideExplanations } from "./explanations";
import { recognizeSchemas } from "./express";
import { offerExtract } from "./extract";
import { openListsAtPlaceholders } from "./placeholders";
import { showProductView } from "./productView";
import { findProgram, pathSetting } from "./program";
import { languageId } from "./protocol";
import { answerCodeActions } from "./questions";
import { offerSchemaDownload } from "./schemaDownload";
import { Server } from "./server";
import { showStatusItems } from "./statusItem";
import { offerWorkspaceCheck } from "./workspaceCheck";

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const server = new Server(context);
  const diskCheck = new DiskCheck(context.extensionPath);
  running = server;

  let command = findProgram(context.extensionPath).command;
  function followProgram(): void {
    const previous = command;
    command = findProgram(context.extensionPath).command;
    if (command !== previous && server.state !== "idle") void server.restart();
  }

  context.subscriptions.push(
    diskCheck,
    provideArchiveFiles(context.extensionPath),
    showArchivesAsText(),
    provideExplanations(context.extensionPath),
    openListsAtPlaceholders(),
    recognizeSchemas(),
    answerCodeActions(server),
    showProductView(server),
    showCategoryView(server),
    showStatusItems(server),
    offerSchemaDownload(server),
    offerExtract(server),
    offerWorkspaceCheck(server),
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
    wakeAtFirstStepFile(server),
  );
}

/**
 * The extension starts in every window, since VS Code has no event for a binary file that turns out
 * to be compressed. The server and the views wait for a STEP file.
 */
function wakeAtFirstStepFile(server: Server): vscode.Disposable {
  let isInUse = false;
  function look(): void {
    if (isInUse || !hasStepFile()) return;
    isInUse = true;
    void vscode.commands.executeCommand("setContext", "part21.inUse", true);
    server.wake();
  }

  look();
  return onDidChangeActiveFile(look);
}

function hasStepFile(): boolean {
  // A file that is too large has a tab, but no document.
  const uri = activeUri();
  if (uri && hasStepName(uri)) return true;
  return vscode.workspace.textDocuments.some((document) => document.languageId === languageId);
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
