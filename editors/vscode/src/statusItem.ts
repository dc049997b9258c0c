// The status bar item: the schema that the active file is checked against, and its length unit.

import * as vscode from "vscode";
import { activeDocument, activeFileIsTooLarge, onDidChangeActiveFile } from "./activeFile";
import type { DocumentStatus } from "./protocol";
import type { Server } from "./server";

type Appearance = Pick<vscode.StatusBarItem, "text" | "tooltip" | "command" | "backgroundColor">;

export function showStatusItem(server: Server): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("schema", vscode.StatusBarAlignment.Right, 100);
  item.name = "part21 schema";

  let latest = 0;
  async function update(): Promise<void> {
    const turn = ++latest;
    const next = await appearance(server);
    if (turn !== latest) return;
    if (next) Object.assign(item, next).show();
    else item.hide();
  }

  const listener = (): void => void update();
  listener();
  return vscode.Disposable.from(
    item,
    server.onDidChange(listener),
    onDidChangeActiveFile(listener),
  );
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
