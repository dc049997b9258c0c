// A read-only file system that holds the text of each compressed file, from `part21 unpack`.

import * as path from "node:path";
import * as vscode from "vscode";
import { plainName } from "./archives";
import { showNewFile } from "./newFile";
import { reasonOf, showError } from "./notify";
import { findProgram, largestOutput, OutputTooLarge, patience, run } from "./program";
import { archiveScheme } from "./protocol";
import { watchFile } from "./watch";

const copyCommand = "part21.openEditableCopy";

export function provideArchiveFiles(extensionPath: string): vscode.Disposable {
  const reason = new vscode.MarkdownString(
    `This file is compressed. [Open an editable copy](command:${copyCommand})`,
  );
  reason.isTrusted = { enabledCommands: [copyCommand] };

  return vscode.Disposable.from(
    vscode.workspace.registerFileSystemProvider(archiveScheme, new ArchiveFiles(extensionPath), {
      isReadonly: reason,
      isCaseSensitive: process.platform === "linux",
    }),
    vscode.commands.registerCommand(copyCommand, openEditableCopy),
  );
}

/** "Save As…" offers only the folders of this file system, which take no file. */
async function openEditableCopy(): Promise<void> {
  const document = vscode.window.activeTextEditor?.document;
  if (document?.uri.scheme !== archiveScheme) return;
  await showNewFile(document.getText(), plainName(document.uri), document.uri);
}

/** The size of a text, and the state of the file that it was measured in. */
interface Measurement {
  stamp: string;
  size: Promise<number>;
}

class ArchiveFiles implements vscode.FileSystemProvider {
  private readonly changed = new vscode.EventEmitter<vscode.FileChangeEvent[]>();
  private readonly measurements = new Map<string, Measurement>();

  readonly onDidChangeFile = this.changed.event;
  readonly createDirectory = refuse;
  readonly writeFile = refuse;
  readonly delete = refuse;
  readonly rename = refuse;

  constructor(private readonly extensionPath: string) {}

  /** Gives the size of the text, since that decides whether the server gets it. */
  async stat(uri: vscode.Uri): Promise<vscode.FileStat> {
    const stat = await vscode.workspace.fs.stat(onDisk(uri));
    if (!(stat.type & vscode.FileType.File)) return stat;

    const stamp = `${stat.mtime} ${stat.size}`;
    let measurement = this.measurements.get(uri.toString());
    if (measurement?.stamp !== stamp) {
      measurement = { stamp, size: this.measure(uri) };
      this.measurements.set(uri.toString(), measurement);
    }
    return { ...stat, size: await measurement.size };
  }

  async readFile(uri: vscode.Uri): Promise<Uint8Array> {
    // A file that is gone has its own kind of error, which VS Code knows how to show.
    await vscode.workspace.fs.stat(onDisk(uri));
    try {
      return Buffer.from(await this.unpack(uri));
    } catch (error) {
      // VS Code itself only speaks of an unexpected error.
      explain(uri, error);
      throw error;
    }
  }

  readDirectory(): [string, vscode.FileType][] {
    return [];
  }

  watch(uri: vscode.Uri): vscode.Disposable {
    const announce = (type: vscode.FileChangeType) => (): void => {
      this.changed.fire([{ type, uri }]);
    };
    const { Changed, Deleted } = vscode.FileChangeType;
    return watchFile(onDisk(uri), announce(Changed), announce(Deleted));
  }

  private async measure(uri: vscode.Uri): Promise<number> {
    try {
      return Buffer.byteLength(await this.unpack(uri));
    } catch (error) {
      // Reading the file reports the failure.
      return error instanceof OutputTooLarge ? largestOutput : 0;
    }
  }

  private async unpack(uri: vscode.Uri): Promise<string> {
    const program = findProgram(this.extensionPath);
    const file = onDisk(uri).fsPath;
    const args = ["unpack", "--utf8", file];
    const { status, stdout, stderr } = await run(program, args, AbortSignal.timeout(patience));
    if (status === 0) return stdout;
    throw new Error(stderr.replace(`error: ${file}: `, "").trim() || `exit status ${status}`);
  }
}

function onDisk(uri: vscode.Uri): vscode.Uri {
  return uri.with({ scheme: "file" });
}

function refuse(uri: vscode.Uri): never {
  throw vscode.FileSystemError.NoPermissions(uri);
}

function explain(uri: vscode.Uri, error: unknown): void {
  const name = path.posix.basename(uri.path);
  if (error instanceof OutputTooLarge) {
    showError(`The text in ${name} is too large to show.`, {
      title: "Check file on disk",
      command: "part21.checkOnDisk",
      arguments: [uri],
    });
  } else {
    showError(`part21 could not unpack ${name}: ${reasonOf(error)}`);
  }
}
