// The rows of the "Product categories" view.

import * as vscode from "vscode";
import type { ExtractableRow, Products } from "./extract";
import { placeOf, RowIds } from "./fileView";
import type { CategoryNode, CategoryTree } from "./protocol";

/** A longer list starts folded, so that it does not push the other categories out of sight. */
const mostUnfolded = 25;

/** How many instances of one name are given beside it, and in its tooltip. */
const instancesInRow = 1;
const instancesInTooltip = 12;

const icons: Record<CategoryNode["kind"], string> = {
  category: "tag",
  class: "symbol-class",
  product: "package",
};

/** One answer of the server, and the text that it was about. */
export interface Reading {
  document: vscode.TextDocument;
  version: number;
  tree: CategoryTree;
}

export class Row extends vscode.TreeItem implements ExtractableRow {
  /** None for a heading or a count. */
  node?: CategoryNode;
  parent?: Row;
  /** Whether it is the heading "In no category". */
  holdsUncategorized = false;

  constructor(
    readonly reading: Reading,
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
    for (const child of children) child.parent = this;
  }

  /** A category or class stands for all the products below it. */
  products(): Products | undefined {
    if (!this.node) return undefined;
    const { document, version } = this.reading;
    const nodes = withDescendants(this.node);
    return {
      document,
      version,
      ids: nodes.filter(({ kind }) => kind === "product").map(({ id }) => id),
      isPartial: nodes.some(({ omitted }) => omitted > 0),
    };
  }
}

export function withDescendants(node: CategoryNode): CategoryNode[] {
  return [node, ...node.children.flatMap(withDescendants)];
}

export function treeRows(reading: Reading): Row[] {
  const { tree, document } = reading;
  const rows = nodeRows(reading, tree.roots, document.uri.toString());

  if (tree.uncategorized.length > 0) {
    const id = `${document.uri.toString()}/uncategorized`;
    const products = nodeRows(reading, tree.uncategorized, id);
    const heading = new Row(reading, "In no category", "question", products);
    heading.id = id;
    heading.holdsUncategorized = true;
    rows.push(heading);
  }
  return [...rows, ...omittedRows(reading, tree.omitted)];
}

function nodeRows(
  reading: Reading,
  nodes: CategoryNode[],
  parentId: string,
  parent?: CategoryNode,
): Row[] {
  const ids = new RowIds(parentId);
  return nodes.map((node) => {
    const id = ids.next(node.id);
    const children = [
      ...nodeRows(reading, node.children, id, node),
      ...omittedRows(reading, node.omitted),
    ];

    const row = new Row(reading, node.name || "(no name)", icons[node.kind], children);
    // Under one id, VS Code would keep a row folded when it gets its first child.
    row.id = children.length > 0 ? id : `${id}/empty`;
    row.node = node;
    row.description = [instancesOf(node, instancesInRow), node.detail].filter(Boolean).join(" · ");
    const instances = instancesOf(node, instancesInTooltip);
    row.tooltip = `${node.kind} ${instances} ${node.name}\n${node.detail}`.trim();
    row.contextValue = menuWords(reading.tree, node, parent);

    const place = placeOf(reading.document.uri, node.range);
    row.command = { title: "Reveal", command: "vscode.open", arguments: place };
    return row;
  });
}

function instancesOf(node: CategoryNode, most: number): string {
  const instances = node.instances ?? [node.id];
  const shown = instances.slice(0, most).join(", ");
  return instances.length > most ? `${shown}, …` : shown;
}

/** What the menus in package.json match, to offer only what applies. */
function menuWords(
  tree: CategoryTree,
  node: CategoryNode,
  parent: CategoryNode | undefined,
): string {
  if (!tree.editable) return "fixed";
  if (node.kind !== "product") return node.kind;

  const words = ["product"];
  if (parent?.kind === "category") words.push("listed");
  if (parent?.kind === "class") words.push("inClass");
  if (tree.referenceData) words.push("referenceData");
  return words.join(" ");
}

function omittedRows(reading: Reading, count: number): Row[] {
  return count > 0 ? [new Row(reading, `${count.toLocaleString()} more`, "ellipsis")] : [];
}
