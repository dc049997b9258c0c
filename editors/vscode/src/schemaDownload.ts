// "Download schema and rules", for the active file.

import * as vscode from "vscode";
import { activeDocument } from "./activeFile";
import { reasonOf, showInformation, showWarning } from "./notify";
import type { DocumentStatus } from "./protocol";
import type { Server } from "./server";

export const downloadCommand = "part21.downloadSchema";

export function offerSchemaDownload(server: Server): vscode.Disposable {
  /** A second click must not start a second download. */
  const underWay = new Set<string>();

  return vscode.commands.registerCommand(downloadCommand, async () => {
    const document = activeDocument();
    const status = document && server.statusOf(document.uri);
    const name = status?.fetch;
    if (!name) {
      showInformation(whyNot(status));
      return;
    }
    if (underWay.has(name)) return;

    underWay.add(name);
    try {
      const { done } = await server.run("part21.fetchSchema", { name });
      showInformation(done);
    } catch (error) {
      showWarning(reasonOf(error));
    } finally {
      underWay.delete(name);
    }
  });
}

function whyNot(status: DocumentStatus | undefined): string {
  if (!status) return "Open a STEP file first, and wait for its schema to show in the status bar.";
  if (status.rules && !status.approximate) return "The rules of this file's schema are loaded.";
  return (
    "part21 knows no place to download this file's schema from. " +
    'If you have its .exp file, name it in the setting "part21.schemaPaths".'
  );
}
