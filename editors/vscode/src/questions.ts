// Runs the server's commands, and asks the user for whatever the server says is missing.

import * as vscode from "vscode";
import { openDocument } from "./activeFile";
import { reasonOf, showInPassing, showWarning } from "./notify";
import { prompt } from "./prompts";
import { askCommand, type Operation } from "./protocol";
import type { Server } from "./server";

/** Code actions that need an answer come with a command of the client's. */
export function answerCodeActions(server: Server): vscode.Disposable {
  return vscode.commands.registerCommand(
    askCommand,
    async (command: Operation["command"], fields: Operation["fields"] & { uri: string }) => {
      const document = openDocument(vscode.Uri.parse(fields.uri));
      if (document) await perform(server, document, [{ command, fields } as Operation]);
    },
  );
}

/** Runs them in turn, until one is cancelled or refused. An answer serves the later ones too. */
export async function perform(
  server: Server,
  document: vscode.TextDocument,
  operations: Operation[],
): Promise<void> {
  const answers: Record<string, unknown> = {};
  try {
    for (const operation of operations) {
      const report = await complete(server, document, operation, answers);
      if (report === undefined) return;
      showInPassing(report);
    }
  } catch (error) {
    showWarning(reasonOf(error));
  }
}

/** Adds to `answers` until the server can act. Gives what it did, or nothing if cancelled. */
async function complete(
  server: Server,
  document: vscode.TextDocument,
  { command, fields }: Operation,
  answers: Record<string, unknown>,
): Promise<string | undefined> {
  const version = document.version;
  for (;;) {
    const result = await server.execute(document, command, { ...fields, ...answers });
    if ("done" in result) return result.done;

    const answer = await prompt(result.question);
    if (!answer) return undefined;
    if (hasChangedSince(document, version)) throw new Error(changedMeanwhile);
    answers[result.question.field] = answer.value;
  }
}

export const changedMeanwhile = "The file changed meanwhile, so nothing was done. Try again.";

/** After an edit, such as renumbering, an id can stand for another instance. */
export function hasChangedSince(document: vscode.TextDocument, version: number): boolean {
  return document.isClosed || document.version !== version;
}
