// Which `part21` program to run, and how.

import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";

export const pathSetting = "part21.server.path";

/** How long a command that reads no file may take, in milliseconds. */
export const patience = 60_000;

/** The most that a command may print, in bytes. */
export const largestOutput = 2 ** 28;

export class OutputTooLarge extends Error {}

export interface Program {
  command: string;
  /** Never the workspace: Windows looks for a bare command in the working folder first. */
  cwd: string;
}

export interface Outcome {
  status: number;
  stdout: string;
  stderr: string;
}

/** The configured program, else the one inside the extension, else the one on PATH. */
export function findProgram(extensionPath: string): Program {
  const bundled = path.join(
    extensionPath,
    "server",
    process.platform === "win32" ? "part21.exe" : "part21",
  );
  return {
    command: configuredCommand() ?? (existsSync(bundled) ? bundled : "part21"),
    cwd: extensionPath,
  };
}

function configuredCommand(): string | undefined {
  // VS Code hides an untrusted workspace's value, as package.json lists the setting as restricted.
  const setting = vscode.workspace.getConfiguration().get<unknown>(pathSetting);
  if (typeof setting !== "string" || setting === "") return undefined;
  const value = expandHome(setting);
  if (path.isAbsolute(value) || !/[/\\]/.test(value)) return value;
  // Even the user's own relative path names a file that the workspace supplies.
  const folder = vscode.workspace.isTrusted ? vscode.workspace.workspaceFolders?.[0] : undefined;
  return folder && path.resolve(folder.uri.fsPath, value);
}

export function expandHome(file: string): string {
  return /^~[/\\]/.test(file) ? path.join(homedir(), file.slice(2)) : file;
}

/**
 * Resolves with any exit status. Rejects, with a message for the user, when the program did not run
 * to its end.
 */
export function run(program: Program, args: string[], signal: AbortSignal): Promise<Outcome> {
  return new Promise((resolve, reject) => {
    execFile(
      program.command,
      args,
      { cwd: program.cwd, signal, maxBuffer: largestOutput },
      (error, stdout, stderr) => {
        const status = error ? error.code : 0;
        if (typeof status === "number") resolve({ status, stdout, stderr });
        else if (status === "ERR_CHILD_PROCESS_STDIO_MAXBUFFER")
          reject(new OutputTooLarge(`${program.command} printed too much`));
        else
          reject(
            new Error(`${program.command} ${failure(status, error?.signal ?? error?.message)}`),
          );
      },
    );
  });
}

function failure(code: string | null | undefined, cause: string | undefined): string {
  switch (code) {
    case "ENOENT":
      return "was not found";
    case "EACCES":
      return "is not executable";
    case "ABORT_ERR":
      return "did not answer in time";
    default:
      return `stopped (${cause ?? "no reason given"})`;
  }
}

/**
 * The program's name and version. Asking first turns a wrong path into one plain message, not a
 * protocol error.
 */
export async function identify(program: Program): Promise<string> {
  const { status, stdout, stderr } = await run(
    program,
    ["--version"],
    AbortSignal.timeout(patience),
  );
  if (status !== 0)
    throw new Error(
      `${program.command} exited with status ${status}${stderr && `: ${stderr.trim()}`}`,
    );
  if (!stdout.startsWith("part21 "))
    throw new Error(`${program.command} is not the part21 program`);
  return stdout.trim();
}
