// The "Product categories" view: the active file's category tree, with its products.

import * as vscode from "vscode";
import { dragAndDrop, registerCategoryCommands } from "./categoryCommands";
import { type Row, treeRows } from "./categoryRows";
import { type Content, FileView, only } from "./fileView";
import type { Server } from "./server";

export function showCategoryView(server: Server): vscode.Disposable {
  const view = new FileView<Row>(server, {
    viewId: "part21.categories",
    title: "Product categories",
    terminalCommand: "part21 categories",
    read: (document): Promise<Content<Row>> => read(server, document),
    childrenOf: (row): Row[] => row.children,
    dragAndDrop: dragAndDrop(server),
  });
  return vscode.Disposable.from(view, registerCategoryCommands(server, view.tree));
}

async function read(server: Server, document: vscode.TextDocument): Promise<Content<Row>> {
  const version = document.version;
  const tree = await server.categoryTree(document);
  const rows = tree ? treeRows({ document, version, tree }) : [];

  const isEditable = tree?.editable;
  if (rows.length === 0) return { ...only("This file has no product categories."), isEditable };
  return { rows, description: tree?.profile ?? undefined, isEditable };
}
