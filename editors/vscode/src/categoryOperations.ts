// What the server is to do for a gesture on rows of the category tree.

import type { Row } from "./categoryRows";
import type { Operation, Parent } from "./protocol";

/** The name of the category that the row is, if it is one. */
export function categoryName(row: Row): string | undefined {
  return row.node?.kind === "category" ? row.node.key : undefined;
}

/** The row itself if it is a category, or else the nearest category above it. */
function nearestCategory(row: Row | undefined): Row | undefined {
  if (!row || row.node?.kind === "category") return row;
  return nearestCategory(row.parent);
}

function parentName(row: Row): Parent {
  return nearestCategory(row.parent)?.node?.key ?? false;
}

/** Each product once, though it may be selected under several categories. */
export function productIds(rows: Row[]): string[] {
  const ids = rows.flatMap(({ node }) => (node?.kind === "product" ? [node.id] : []));
  return [...new Set(ids)];
}

/** The products among the rows, by the category that they are shown in. */
function productsByCategory(rows: Row[]): Map<Parent, string[]> {
  const groups = new Map<Parent, Row[]>();
  for (const row of rows) {
    if (row.node?.kind !== "product") continue;
    const category = parentName(row);
    const group = groups.get(category) ?? [];
    group.push(row);
    groups.set(category, group);
  }
  return new Map([...groups].map(([category, group]) => [category, productIds(group)]));
}

/** Without the rows that are inside a selected category, since they go where it goes. */
function outermost(rows: Row[]): Row[] {
  const selected = new Set(rows);
  function isCarried(row: Row): boolean {
    const above = nearestCategory(row.parent);
    return above !== undefined && (selected.has(above) || isCarried(above));
  }
  return rows.filter((row) => !isCarried(row));
}

function categoryNames(rows: Row[]): string[] {
  return [...new Set(rows.flatMap((row) => categoryName(row) ?? []))];
}

/** Adds products to the category or class that the row is. */
export function adding(products: string[], target: Row): Operation[] {
  if (!target.node || products.length === 0) return [];
  const { kind, key, library } = target.node;

  if (kind === "class") {
    const fields = { items: products, class: key, library: library ?? undefined };
    return [{ command: "part21.classifyByClass", fields }];
  }
  const fields = { products, category: key, parent: parentName(target) };
  return [{ command: "part21.classify", fields }];
}

/** Without a target, the server asks for one. */
export function movingProducts(rows: Row[], target?: Row): Operation[] {
  const place = target && { category: categoryName(target), parent: parentName(target) };

  const operations: Operation[] = [];
  for (const [from, products] of productsByCategory(rows)) {
    if (from === place?.category) continue;
    const fields = { products, ...place, from: from === false ? undefined : from };
    operations.push({ command: "part21.classify", fields });
  }
  return operations;
}

/** Without a parent, the server asks for one. */
export function movingCategories(rows: Row[], parent?: Parent): Operation[] {
  const operations: Operation[] = [];
  for (const row of outermost(rows)) {
    const category = categoryName(row);
    const from = parentName(row);
    if (category === undefined || from === parent) continue;
    operations.push({ command: "part21.moveCategory", fields: { category, parent, from } });
  }
  return operations;
}

export function merging(rows: Row[]): Operation[] {
  return categoryNames(rows).map((category) => ({
    command: "part21.mergeCategories",
    fields: { category },
  }));
}

/** Takes the products out of their categories, and removes the categories. */
export function removing(rows: Row[]): Operation[] {
  const removed = categoryNames(rows);
  const operations = declassifying(rows).filter(({ fields }) => !removed.includes(fields.category));
  return [
    ...operations,
    ...removed.map((category): Operation => ({
      command: "part21.removeCategory",
      fields: { category },
    })),
  ];
}

interface Declassifying {
  command: "part21.declassify";
  fields: { products: string[]; category: string };
}

/** A product that is shown in a class stays: leaving the category above would surprise. */
function declassifying(rows: Row[]): Declassifying[] {
  const listed = rows.filter((row) => row.parent?.node?.kind === "category");

  const operations: Declassifying[] = [];
  for (const [category, products] of productsByCategory(listed)) {
    if (category === false) continue;
    operations.push({ command: "part21.declassify", fields: { products, category } });
  }
  return operations;
}

/** `row` is the one under the pointer; there is none in the empty area below the tree. */
export function dropping(dragged: Row[], row: Row | undefined): Operation[] {
  // A product, or a count of them, stands for what it is listed in.
  const isHolder = row && (row.holdsUncategorized || (row.node && row.node.kind !== "product"));
  const target = isHolder ? row : row?.parent;
  if (!target) return movingCategories(dragged, false);
  if (dragged.includes(target)) return [];

  const rows = outermost(dragged);
  if (target.holdsUncategorized) return declassifying(rows);
  if (target.node?.kind === "class") {
    return adding(productIds(rows.filter((product) => product.parent !== target)), target);
  }
  return [...movingProducts(rows, target), ...movingCategories(rows, categoryName(target))];
}
