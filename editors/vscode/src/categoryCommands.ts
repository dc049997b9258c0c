// The menus, keys and dragging of the "Product categories" view.

import * as vscode from "vscode";
import { activeDocument } from "./activeFile";
import {
  adding,
  categoryName,
  dropping,
  merging,
  movingCategories,
  movingProducts,
  productIds,
  removing,
} from "./categoryOperations";
import { type Reading, Row, withDescendants } from "./categoryRows";
import { showInformation, showWarning, withoutIcons, withoutLinks } from "./notify";
import type { CategoryNode, Operation } from "./protocol";
import { changedMeanwhile, hasChangedSince, perform } from "./questions";
import type { Server } from "./server";

/** `row` is the one that was clicked or has the focus, and `rows` are all that are meant. */
type Gesture = (row: Row, rows: Row[]) => Operation[] | Promise<Operation[]>;

/** By the last word of their command's name. */
const gestures: Record<string, Gesture> = {
  addBelow: (row) => [{ command: "part21.addCategory", fields: { parent: categoryName(row) } }],
  addProducts: async (row) => adding(await pickProducts(row), row),
  rename: renaming,
  move: (_, rows) => movingCategories(rows),
  merge: (_, rows) => merging(rows),
  remove: (_, rows) => removing(rows),

  classify: (_, rows) => [{ command: "part21.classify", fields: { products: productIds(rows) } }],
  moveProducts: (_, rows) => movingProducts(rows),
  declassify: (_, rows) => removing(rows.filter((row) => row.node?.kind === "product")),
  classifyByClass: (_, rows) => [
    { command: "part21.classifyByClass", fields: { items: productIds(rows) } },
  ],
  addIdentifier: (row) => [{ command: "part21.addIdentifier", fields: { item: row.node?.id } }],
};

export function registerCategoryCommands(
  server: Server,
  tree: vscode.TreeView<Row>,
): vscode.Disposable {
  async function addAtTop(): Promise<void> {
    const document = activeDocument();
    if (!document) return;
    await perform(server, document, [{ command: "part21.addCategory", fields: { parent: false } }]);
  }

  // A menu passes its row. The keys' `args` in package.json ask for the row with the focus, which
  // the arrow keys move without selecting. That is not documented, so the selection stands in.
  async function run(gesture: Gesture, given: unknown): Promise<void> {
    const row = given instanceof Row ? given : tree.selection[0];
    if (!row) return;
    const rows = tree.selection.includes(row) ? [...tree.selection] : [row];
    await apply(server, row.reading, await gesture(row, rows));
  }

  return vscode.Disposable.from(
    vscode.commands.registerCommand("part21.categories.add", addAtTop),
    ...Object.entries(gestures).map(([name, gesture]) =>
      vscode.commands.registerCommand(`part21.categories.${name}`, (given: unknown) =>
        run(gesture, given),
      ),
    ),
  );
}

/** VS Code keeps the value of this type as it is, for a drop in the view that it came from. */
const rowsType = "application/vnd.code.tree.part21.categories";

class DraggedRows {
  constructor(readonly rows: readonly Row[]) {}

  /** VS Code also makes text of the value, and gives up the drag at a row's link to its parent. */
  toJSON(): string {
    return "";
  }
}

export function dragAndDrop(server: Server): vscode.TreeDragAndDropController<Row> {
  return {
    dragMimeTypes: [],
    dropMimeTypes: [rowsType],

    handleDrag(rows, transfer): void {
      transfer.set(rowsType, new vscode.DataTransferItem(new DraggedRows(rows)));
    },

    async handleDrop(target, transfer): Promise<void> {
      // From another window comes only text, and its ids are those of another file.
      const value: unknown = transfer.get(rowsType)?.value;
      const rows = value instanceof DraggedRows ? [...value.rows] : [];
      const reading = rows[0]?.reading;
      if (!reading) return;

      // The view follows the active file, which can change during a drag.
      if (reading.document !== (target?.reading.document ?? activeDocument())) {
        showWarning("Products and categories can only be moved within their own file.");
        return;
      }
      await apply(server, reading, dropping(rows, target));
    },
  };
}

async function apply(server: Server, reading: Reading, operations: Operation[]): Promise<void> {
  if (operations.length === 0) return;

  if (!reading.tree.editable) showWarning("The categories of this file cannot be changed here.");
  else if (hasChangedSince(reading.document, reading.version)) showWarning(changedMeanwhile);
  else await perform(server, reading.document, operations);
}

function renaming(row: Row): Operation[] {
  const category = categoryName(row);
  return category === undefined ? [] : [{ command: "part21.renameCategory", fields: { category } }];
}

/** Lets the user tick products of the tree that the row does not list yet. */
async function pickProducts(target: Row): Promise<string[]> {
  const { roots, uncategorized } = target.reading.tree;
  const products = new Map<string, CategoryNode>();
  for (const node of [...uncategorized, ...roots].flatMap(withDescendants)) {
    if (node.kind === "product") products.set(node.id, node);
  }
  for (const id of productIds(target.children)) products.delete(id);

  const name = target.node?.name ?? "";
  if (products.size === 0) {
    showInformation(`The tree has no other product to add to '${name}'.`);
    return [];
  }

  const items = [...products.values()].map(({ id, name, detail }) => ({
    id,
    label: withoutIcons(name),
    description: withoutIcons([id, detail].filter(Boolean).join(" · ")),
  }));
  const picked = await vscode.window.showQuickPick(items, {
    title: withoutLinks(`Products to add to '${name}'`),
    canPickMany: true,
    matchOnDescription: true,
  });
  return picked?.map((item) => item.id) ?? [];
}
