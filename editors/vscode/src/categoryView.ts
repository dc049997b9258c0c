// The "Product categories" view: the active file's category tree, with its products.

import * as vscode from "vscode";
import { LSPErrorCodes, ResponseError } from "vscode-languageclient/node";
import { activeDocument, activeFileIsTooLarge, onDidChangeActiveFile } from "./activeFile";
import { reasonOf } from "./notify";
import type { CategoryNode, CategoryTree } from "./protocol";
import type { Server } from "./server";

/** A longer list starts folded, so that it does not push the other categories out of sight. */
const mostUnfolded = 25;

class Row extends vscode.TreeItem {
  constructor(
    label: string,
    icon: string,
    readonly children: Row[] = [],
  ) {
    const { None, Collapsed, Expanded } = vscode.TreeItemCollapsibleState;
    super(
      label,
      children.length === 0 ? None : children.length > mostUnfolded ? Collapsed : Expanded,
    );
    this.iconPath = new vscode.ThemeIcon(icon);
  }
}

interface Content {
  rows: Row[];
  message?: string;
  profile?: string;
}

export function showCategoryView(server: Server): vscode.Disposable {
  let rows: Row[] = [];
  const changed = new vscode.EventEmitter<void>();
  const view = vscode.window.createTreeView<Row>("part21.categories", {
    showCollapseAll: true,
    treeDataProvider: {
      onDidChangeTreeData: changed.event,
      getTreeItem: (row): Row => row,
      getChildren: (row): Row[] => row?.children ?? rows,
    },
  });

  let latest = 0;
  async function update(): Promise<void> {
    if (!view.visible) return;
    const turn = ++latest;
    const next = await content(server);
    if (turn !== latest || !next) return;
    rows = next.rows;
    view.message = next.message;
    view.description = next.profile;
    changed.fire();
  }

  const listener = (): void => void update();
  listener();
  return vscode.Disposable.from(
    view,
    changed,
    view.onDidChangeVisibility(listener),
    onDidChangeActiveFile(listener),
    server.onDidChange((uri) => {
      if (!uri || uri.toString() === activeDocument()?.uri.toString()) listener();
    }),
  );
}

/** Nothing when an edit overtook the request: the status that follows the edit asks again. */
async function content(server: Server): Promise<Content | undefined> {
  const only = (message: string): Content => ({ rows: [], message });
  const document = activeDocument();
  if (!document) {
    return (await activeFileIsTooLarge())
      ? only(
          "VS Code keeps files over 50 MB from extensions. " +
            "Run “part21 categories” on this one in a terminal.",
        )
      : only("Open a STEP file to see its product categories.");
  }
  if (server.state === "stopped") return only("The part21 server is not running.");
  if (!server.statusOf(document.uri)) return only("Reading the file…");
  try {
    const tree = await server.categoryTree(document);
    const rows = tree ? treeRows(tree, document.uri) : [];
    if (rows.length === 0) return only("This file has no product categories.");
    return { rows, profile: tree?.profile ?? undefined };
  } catch (error) {
    const overtaken: number[] = [LSPErrorCodes.ContentModified, LSPErrorCodes.RequestCancelled];
    if (error instanceof ResponseError && overtaken.includes(error.code)) return undefined;
    return only(`The categories could not be read: ${reasonOf(error)}`);
  }
}

function treeRows(tree: CategoryTree, uri: vscode.Uri): Row[] {
  const rows = nodeRows(tree.roots, uri, uri.toString());
  if (tree.uncategorized.length > 0) {
    const id = `${uri.toString()}/uncategorized`;
    rows.push(
      Object.assign(new Row("In no category", "question", nodeRows(tree.uncategorized, uri, id)), {
        id,
      }),
    );
  }
  return [...rows, ...omittedRows(tree.omitted)];
}

/** A row's id is its path, which keeps what is folded and selected across edits. */
function nodeRows(nodes: CategoryNode[], uri: vscode.Uri, parentId: string): Row[] {
  const seen = new Map<string, number>();
  return nodes.map((node) => {
    // VS Code refuses two rows with one id, and a broken file can define an instance twice.
    const repeat = seen.get(node.id) ?? 0;
    seen.set(node.id, repeat + 1);
    const id = `${parentId}/${node.id}.${repeat}`;

    const children = [...nodeRows(node.children, uri, id), ...omittedRows(node.omitted)];
    const row = new Row(
      node.name || "(no name)",
      node.kind === "category" ? "tag" : "package",
      children,
    );
    const { start, end } = node.range;
    const selection = new vscode.Range(start.line, start.character, end.line, end.character);
    row.id = id;
    row.description = node.detail ? `${node.id} · ${node.detail}` : node.id;
    row.tooltip = `${node.kind} ${node.id} ${node.name}\n${node.detail}`.trim();
    row.command = { title: "Reveal", command: "vscode.open", arguments: [uri, { selection }] };
    return row;
  });
}

function omittedRows(count: number): Row[] {
  return count > 0 ? [new Row(`${count.toLocaleString()} more`, "ellipsis")] : [];
}
