// The status bar: the schema that the active file is checked against, its length unit, and what
// could be downloaded for it.

import * as vscode from "vscode";
import { activeDocument, activeFileIsTooLarge, onDidChangeActiveFile } from "./activeFile";
import type { DocumentStatus } from "./protocol";
import { downloadCommand } from "./schemaDownload";
import type { Server } from "./server";

type Appearance = Pick<vscode.StatusBarItem, "text" | "tooltip" | "command" | "backgroundColor">;

export function showStatusItems(server: Server): vscode.Disposable {
  const { Right } = vscode.StatusBarAlignment;
  const item = vscode.window.createStatusBarItem("schema", Right, 100);
  item.name = "part21 schema";
  // With the same priority, it stays beside the schema.
  const download = vscode.window.createStatusBarItem("download", Right, 100);
  download.name = "part21 rules";

  let latest = 0;
  async function update(): Promise<void> {
    const turn = ++latest;
    const next = await appearance(server);
    if (turn !== latest) return;
    present(item, next);
    present(download, downloadAppearance(server));
  }

  const listener = (): void => void update();
  listener();
  return vscode.Disposable.from(
    item,
    download,
    server.onDidChange(listener),
    onDidChangeActiveFile(listener),
  );
}

function present(item: vscode.StatusBarItem, next: Appearance | undefined): void {
  if (next) Object.assign(item, next).show();
  else item.hide();
}

function downloadAppearance(server: Server): Appearance | undefined {
  const document = activeDocument();
  const status = document && server.statusOf(document.uri);
  if (!status?.fetch) return undefined;

  // With rules, another edition stands in for the file's own.
  const lacksSchema = status.schema === null || status.approximate || status.rules;
  const consequence = lacksSchema
    ? "This file is not checked against its own schema."
    : "The EXPRESS rules of this file's schema are not checked.";
  return {
    text: `$(cloud-download) ${lacksSchema ? "Schema" : "Rules"} not loaded`,
    tooltip: `${consequence}\nClick to download ${status.fetch} and keep it for all files.`,
    command: downloadCommand,
    backgroundColor: undefined,
  };
}

async function appearance(server: Server): Promise<Appearance | undefined> {
  const document = activeDocument();
  if (!document) {
    if (!(await activeFileIsTooLarge())) return undefined;
    return {
      text: "$(play) Check file on disk",
      tooltip:
        "VS Code keeps files over 50 MB from extensions, so this one is not checked as you type.",
      command: "part21.checkOnDisk",
      backgroundColor: new vscode.ThemeColor("statusBarItem.warningBackground"),
    };
  }
  if (server.state === "stopped") {
    return {
      text: "$(error) part21 stopped",
      tooltip: "The server is not running. Click to start it again.",
      command: "part21.restartServer",
      backgroundColor: new vscode.ThemeColor("statusBarItem.errorBackground"),
    };
  }
  const status = server.statusOf(document.uri);
  return {
    text: status ? `$(package) ${label(status)}` : "$(loading~spin) part21",
    tooltip: status ? describe(status) : "Checking…",
    command: status ? "part21.products.focus" : "part21.showLog",
    backgroundColor: undefined,
  };
}

function label(status: DocumentStatus): string {
  const units = lengthUnits(status);
  if (units === "") return schemaLabel(status);
  // A unit's name can come from the file, and `$(name)` would show as an icon.
  return `${schemaLabel(status)} · ${units.replaceAll("$(", "\\$(")}`;
}

function lengthUnits(status: DocumentStatus): string {
  return status.lengthUnits?.join(", ") ?? "";
}

function schemaLabel({ schema, approximate }: DocumentStatus): string {
  if (schema === null) return "No schema";
  return approximate ? `≈ ${schema}` : schema;
}

/** Plain text, not Markdown: the schema's name can come from the file. */
function describe(status: DocumentStatus): string {
  const lines: string[] = [];
  if (status.schema === null) {
    lines.push("No known schema: entities and attributes are not checked");
  } else {
    const nearest = status.approximate ? ", the nearest known one" : "";
    lines.push(`Schema: ${status.schemaName ?? status.schema}${nearest}`);
    lines.push(
      status.rules
        ? "EXPRESS rules: checked"
        : "EXPRESS rules: not checked; they need the schema's .exp file",
    );
  }
  if (status.profile !== null) lines.push(`Category profile: ${status.profile}`);
  lines.push(`Length unit: ${lengthUnits(status) || "not given"}`);
  lines.push(`Instances: ${status.instances.toLocaleString()}`);
  return lines.join("\n");
}
