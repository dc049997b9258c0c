// The "Product structure" view: the active file's assemblies, read a level at a time as they open.

import * as vscode from "vscode";
import type { ExtractableRow, Products } from "./extract";
import { FileView, isOvertaken, only, placeOf, RowIds } from "./fileView";
import type { Content, Subject } from "./fileView";
import { reasonOf } from "./notify";
import type { ProductLevel, ProductNode } from "./protocol";
import type { Server } from "./server";

/** How many of the top assemblies open by themselves. Each takes a request after every edit. */
const mostOpenAtTop = 10;

/** An only child opens by itself on this many levels: enough to show a building's storeys. */
const levelsOpenedAlone = 3;

/** The top of a file, or the inside of one of its rows. */
interface Branch {
  document: vscode.TextDocument;
  /** Of the text that the tree was read from. */
  version: number;
  rowId: string;
  depth: number;
  /** The node whose components it holds; none at the top. */
  parent?: string;
}

class Row extends vscode.TreeItem implements ExtractableRow {
  inside?: Branch;
  /** Where the instance is that puts it into its parent, as arguments of `vscode.open`. */
  usage?: unknown[];
  product?: Products;

  products(): Products | undefined {
    return this.product;
  }
}

class ProductStructure implements Subject<Row> {
  readonly viewId = "part21.products";
  readonly title = "Product structure";
  readonly terminalCommand = "part21 tree";

  /** What the user opened or closed, by row id. VS Code forgets a row that an edit hides. */
  private readonly isOpen = new Map<string, boolean>();
  /** How many pages of a long level the user has asked for, by its parent's row id. */
  private readonly pages = new Map<string, number>();

  constructor(private readonly server: Server) {}

  async read(document: vscode.TextDocument): Promise<Content<Row>> {
    const top = { document, version: document.version, rowId: document.uri.toString(), depth: 0 };
    const level = await this.level(top);
    const rows = this.rows(top, level);

    const content = rows.length > 0 ? { rows } : only("This file has no products.");
    return { ...content, title: level.spatial ? "Spatial structure" : undefined };
  }

  async childrenOf({ inside }: Row): Promise<Row[]> {
    if (!inside) return [];
    for (;;) {
      try {
        return this.rows(inside, await this.level(inside));
      } catch (error) {
        // Asking again keeps the branch from blinking while the user types.
        if (!isOvertaken(error)) return [new Row(`Could not be read: ${reasonOf(error)}`)];
      }
    }
  }

  remember(row: Row, isOpen: boolean): void {
    if (row.id) this.isOpen.set(row.id, isOpen);
  }

  addPage(rowId: string): void {
    this.pages.set(rowId, (this.pages.get(rowId) ?? 1) + 1);
  }

  /** As much of the branch as the user has asked for. */
  private async level({ document, rowId, parent }: Branch): Promise<ProductLevel> {
    let level: ProductLevel = { spatial: false, nodes: [], omitted: 0 };
    for (let count = 0; count < (this.pages.get(rowId) ?? 1); count++) {
      const page = await this.server.productLevel(document, parent, level.nodes.length);
      if (!page) break;
      level = { ...page, nodes: [...level.nodes, ...page.nodes] };
      if (page.omitted === 0) break;
    }
    return level;
  }

  private rows(branch: Branch, level: ProductLevel): Row[] {
    const { Collapsed, Expanded } = vscode.TreeItemCollapsibleState;
    const ids = new RowIds(branch.rowId);
    const openAtFirst = nodesOpenAtFirst(level.nodes, branch.depth);

    const rows: Row[] = [];
    for (const node of level.nodes) {
      const row = productRow(node, branch);
      row.id = ids.next(node.id);
      if (node.components > 0) {
        const isOpen = this.isOpen.get(row.id) ?? openAtFirst.includes(node);
        row.collapsibleState = isOpen ? Expanded : Collapsed;
        row.inside = { ...branch, rowId: row.id, depth: branch.depth + 1, parent: node.id };
      }
      rows.push(row);
    }

    if (level.omitted > 0) rows.push(moreRow(branch, level.omitted));
    return rows;
  }
}

export function showProductView(server: Server): vscode.Disposable {
  const structure = new ProductStructure(server);
  const view = new FileView(server, structure);
  return vscode.Disposable.from(
    view,
    view.tree.onDidExpandElement(({ element }) => {
      structure.remember(element, true);
    }),
    view.tree.onDidCollapseElement(({ element }) => {
      structure.remember(element, false);
    }),
    vscode.commands.registerCommand("part21.showMoreProducts", async (rowId: string) => {
      structure.addPage(rowId);
      await view.update();
    }),
    vscode.commands.registerCommand("part21.goToUsage", async (row?: Row) => {
      if (row?.usage) await vscode.commands.executeCommand("vscode.open", ...row.usage);
    }),
  );
}

function nodesOpenAtFirst(nodes: ProductNode[], depth: number): ProductNode[] {
  if (depth === 0) return nodes.filter((node) => node.components > 0).slice(0, mostOpenAtTop);
  return nodes.length === 1 && depth < levelsOpenedAlone ? nodes : [];
}

/** Its texts are plain strings, which VS Code does not read as Markdown. */
function productRow(node: ProductNode, { document, version }: Branch): Row {
  const { uri } = document;
  const label = node.quantity === null ? node.name : `${node.quantity} × ${node.name}`;
  const cycle = node.closesCycle ? "cycle: it contains itself" : "";
  const facts = [cycle, node.detail, node.categories.join(", "), node.product].filter(Boolean);

  const row = new Row(label);
  row.description = facts.join(" · ");
  row.tooltip = [label, ...facts].join("\n");
  row.iconPath = new vscode.ThemeIcon(iconOf(node));
  row.command = { title: "Reveal", command: "vscode.open", arguments: placeOf(uri, node.range) };
  row.product = { document, version, ids: [node.product], isPartial: false };
  row.contextValue = node.usageRange ? "component" : "top";
  if (node.usageRange) row.usage = placeOf(uri, node.usageRange);
  return row;
}

function iconOf(node: ProductNode): string {
  if (node.closesCycle) return "warning";
  return node.components > 0 ? "layers" : "package";
}

function moreRow({ rowId }: Branch, omitted: number): Row {
  const row = new Row(`${omitted.toLocaleString()} more…`);
  row.iconPath = new vscode.ThemeIcon("ellipsis");
  row.command = { title: "Show more", command: "part21.showMoreProducts", arguments: [rowId] };
  return row;
}
