// The "Product categories" view: the active file's category tree, with its products.

import * as vscode from "vscode";
import { type Content, FileView, only, placeOf, RowIds } from "./fileView";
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

export function showCategoryView(server: Server): vscode.Disposable {
  return new FileView<Row>(server, {
    viewId: "part21.categories",
    title: "Product categories",
    terminalCommand: "part21 categories",
    read: (document) => read(server, document),
    childrenOf: (row) => row.children,
  });
}

async function read(server: Server, document: vscode.TextDocument): Promise<Content<Row>> {
  const tree = await server.categoryTree(document);
  const rows = tree ? treeRows(tree, document.uri) : [];
  if (rows.length === 0) return only("This file has no product categories.");
  return { rows, description: tree?.profile ?? undefined };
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

function nodeRows(nodes: CategoryNode[], uri: vscode.Uri, parentId: string): Row[] {
  const ids = new RowIds(parentId);
  return nodes.map((node) => {
    const id = ids.next(node.id);
    const children = [...nodeRows(node.children, uri, id), ...omittedRows(node.omitted)];
    const row = new Row(
      node.name || "(no name)",
      node.kind === "category" ? "tag" : "package",
      children,
    );
    row.id = id;
    row.description = node.detail ? `${node.id} · ${node.detail}` : node.id;
    row.tooltip = `${node.kind} ${node.id} ${node.name}\n${node.detail}`.trim();
    row.command = { title: "Reveal", command: "vscode.open", arguments: placeOf(uri, node.range) };
    return row;
  });
}

function omittedRows(count: number): Row[] {
  return count > 0 ? [new Row(`${count.toLocaleString()} more`, "ellipsis")] : [];
}
