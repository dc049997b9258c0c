// "Check file on disk": `part21 check` into the Problems panel, for files that VS Code keeps from
// the server.

import * as path from "node:path";
import * as vscode from "vscode";
import { activeUri } from "./activeFile";
import { fileUri, textUri } from "./archives";
import { explanationUri } from "./explanations";
import { reasonOf, showError, showInformation } from "./notify";
import { expandHome, findProgram, run } from "./program";
import { archiveScheme } from "./protocol";
import { watchFile } from "./watch";

/** One element of `part21 check --format json`. Lines and columns start at 1. */
interface Finding {
  line: number;
  column: number;
  end_line: number;
  end_column: number;
  severity: keyof typeof severities;
  code: string;
  message: string;
}

const severities = {
  error: vscode.DiagnosticSeverity.Error,
  warning: vscode.DiagnosticSeverity.Warning,
  info: vscode.DiagnosticSeverity.Information,
  // The Problems panel does not list hints.
  hint: vscode.DiagnosticSeverity.Information,
};

export class DiskCheck {
  private readonly problems = vscode.languages.createDiagnosticCollection("part21 check");
  /**
   * For each file that is being checked or has findings listed, what stops its check and its
   * watcher.
   */
  private readonly followed = new Map<string, vscode.Disposable>();

  constructor(private readonly extensionPath: string) {}

  /** The command. With no argument it takes the active tab's file, or asks for one. */
  async check(chosen?: vscode.Uri): Promise<void> {
    const uri = fileUri(chosen) ?? fileUri(activeUri()) ?? (await askForFile());
    if (!uri) return;
    const count = await this.refresh(uri, vscode.ProgressLocation.Notification);
    if (count === 0) showInformation(`part21 found no problems in ${path.basename(uri.fsPath)}.`);
    else if (count !== undefined)
      await vscode.commands.executeCommand("workbench.panel.markers.view.focus");
  }

  forget(uri: vscode.Uri): void {
    const file = fileUri(uri);
    if (!file) return;
    this.unfollow(file);
    this.unlist(file);
  }

  dispose(): void {
    vscode.Disposable.from(this.problems, ...this.followed.values()).dispose();
  }

  /** The number of findings, or nothing when the check failed or was cancelled. */
  private async refresh(
    uri: vscode.Uri,
    location: vscode.ProgressLocation,
  ): Promise<number | undefined> {
    const abort = this.follow(uri);
    const name = path.basename(uri.fsPath);
    try {
      const findings = await vscode.window.withProgress(
        { location, title: "Checking the file on disk", cancellable: true },
        (_, token) => {
          token.onCancellationRequested(() => {
            abort.abort();
          });
          return this.findings(uri, abort.signal);
        },
      );
      this.list(uri, findings.map(toDiagnostic));
      if (findings.length === 0) this.unfollow(uri);
      return findings.length;
    } catch (error) {
      if (abort.signal.aborted) return undefined;
      this.forget(uri);
      showError(`part21 could not check ${name}: ${reasonOf(error)}`);
      return undefined;
    }
  }

  private async findings(uri: vscode.Uri, signal: AbortSignal): Promise<Finding[]> {
    const args = ["check", "--format", "json", ...schemaPathArguments(uri), uri.fsPath];
    const { status, stdout, stderr } = await run(findProgram(this.extensionPath), args, signal);
    if (status > 1) throw new Error(stderr.trim() || `exit status ${status}`);
    return JSON.parse(stdout) as Finding[];
  }

  /** Leaves out what the server already reports for an open file. */
  private list(file: vscode.Uri, diagnostics: vscode.Diagnostic[]): void {
    this.unlist(file);
    const uri = textUri(file);
    const key = ({ range, message }: vscode.Diagnostic): string => `${range.start.line} ${message}`;
    const live = new Set(vscode.languages.getDiagnostics(uri).map(key));
    this.problems.set(
      uri,
      diagnostics.filter((diagnostic) => !live.has(key(diagnostic))),
    );
  }

  private unlist(file: vscode.Uri): void {
    this.problems.delete(file);
    this.problems.delete(file.with({ scheme: archiveScheme }));
  }

  /** Checks again whenever the file is written, so that the list never describes an older file. */
  private follow(uri: vscode.Uri): AbortController {
    this.unfollow(uri);
    const abort = new AbortController();
    const watcher = watchFile(
      uri,
      () => void this.refresh(uri, vscode.ProgressLocation.Window),
      this.forget.bind(this, uri),
    );
    this.followed.set(
      uri.toString(),
      vscode.Disposable.from(watcher, { dispose: abort.abort.bind(abort) }),
    );
    return abort;
  }

  private unfollow(uri: vscode.Uri): void {
    this.followed.get(uri.toString())?.dispose();
    this.followed.delete(uri.toString());
  }
}

async function askForFile(): Promise<vscode.Uri | undefined> {
  const files = await vscode.window.showOpenDialog({
    title: "Check file on disk",
    openLabel: "Check",
  });
  return files?.[0];
}

/**
 * The one setting that the command line has an option for: `--schema` would overrule the file's own
 * schema.
 */
function schemaPathArguments(uri: vscode.Uri): string[] {
  const folder = vscode.workspace.getWorkspaceFolder(uri) ?? vscode.workspace.workspaceFolders?.[0];
  const base = folder?.uri.fsPath ?? "";
  const settings = vscode.workspace.getConfiguration("part21", uri);
  const schemaPaths = settings.get<string[] | null>("schemaPaths") ?? [];
  return schemaPaths.map(
    (schemaPath) => `--schema-path=${path.resolve(base, expandHome(schemaPath))}`,
  );
}

function toDiagnostic(finding: Finding): vscode.Diagnostic {
  const range = new vscode.Range(
    finding.line - 1,
    finding.column - 1,
    finding.end_line - 1,
    finding.end_column - 1,
  );
  const diagnostic = new vscode.Diagnostic(range, finding.message, severities[finding.severity]);
  diagnostic.source = "part21 check";
  diagnostic.code = { value: finding.code, target: explanationUri(finding.code) };
  return diagnostic;
}
