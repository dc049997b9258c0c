// Tells compressed files, and gives their text a URI of its own.

import * as fs from "node:fs";
import * as path from "node:path";
import * as vscode from "vscode";
import { archiveScheme } from "./protocol";

/** How a gzip file and a ZIP file start. */
const signatures = [Buffer.from([0x1f, 0x8b]), Buffer.from("PK\x03\x04")];
const longestSignature = 4;

const stepEnding = /(\.(?:stp|step|p21|stpnc|ifc|spf))(?:z|zip|\.gz|\.zip)?$/i;

/** Whether the name is that of a Part 21 file, compressed or not. */
export function hasStepName(uri: vscode.Uri): boolean {
  return stepEnding.test(uri.path);
}

/** The file's name, without the ending that says that it is compressed. */
export function plainName(uri: vscode.Uri): string {
  return path.posix.basename(uri.path).replace(stepEnding, "$1");
}

/** Where the text of a file is: for a compressed one not at the file's own URI. */
export function textUri(uri: vscode.Uri): vscode.Uri {
  return isArchive(uri) ? uri.with({ scheme: archiveScheme }) : uri;
}

/** The file on disk that a text comes from, if there is one. */
export function fileUri(uri: vscode.Uri | undefined): vscode.Uri | undefined {
  if (uri?.scheme !== "file" && uri?.scheme !== archiveScheme) return undefined;
  return uri.with({ scheme: "file" });
}

/** Synchronous, so that the server's messages about one file keep their order. */
export function isArchive(uri: vscode.Uri): boolean {
  if (uri.scheme !== "file" || !hasStepName(uri)) return false;
  try {
    const start = startOf(uri.fsPath);
    return signatures.some((signature) => start.indexOf(signature) === 0);
  } catch {
    // VS Code says what is wrong with the file when it opens it.
    return false;
  }
}

function startOf(file: string): Buffer {
  const start = Buffer.alloc(longestSignature);
  // Opening a pipe would wait for its writer.
  if (!fs.statSync(file).isFile()) return start;

  const descriptor = fs.openSync(file, "r");
  try {
    fs.readSync(descriptor, start);
    return start;
  } finally {
    fs.closeSync(descriptor);
  }
}
