// What the server offers beyond the Language Server Protocol.

import {
  NotificationType,
  type Range,
  RequestType,
  type TextDocumentIdentifier,
} from "vscode-languageclient/node";

export const languageId = "part21";

export interface CategoryNode {
  kind: "category" | "product";
  /** The instance name, such as `#12`. One instance can appear under several parents. */
  id: string;
  name: string;
  detail: string;
  range: Range;
  children: CategoryNode[];
  /** How many children were left out to bound the answer. */
  omitted: number;
}

export interface CategoryTree {
  profile: string | null;
  roots: CategoryNode[];
  uncategorized: CategoryNode[];
  omitted: number;
}

export const categoryTreeRequest = new RequestType<
  { textDocument: TextDocumentIdentifier },
  CategoryTree | null,
  void
>("part21/categoryTree");

export interface ProductNode {
  /** What to send as `parent` for its components. One node can appear under several parents. */
  id: string;
  /** The instance name of the product, such as `#12`. */
  product: string;
  name: string;
  /** The part number and version, where the name does not give them. */
  detail: string;
  categories: string[];
  /** In one of the parent, with its unit if it has one; `null` for one piece. */
  quantity: string | null;
  range: Range;
  /** Of the first instance that puts it into its parent. */
  usageRange: Range | null;
  /** How many different children it has; 0 where it closes a cycle. */
  components: number;
  closesCycle: boolean;
}

/** One page of one level of the product structure. */
export interface ProductLevel {
  /** Whether it is the spatial structure of a building. */
  spatial: boolean;
  nodes: ProductNode[];
  /** How many nodes of the level follow these. */
  omitted: number;
}

export interface ProductTreeParams {
  textDocument: TextDocumentIdentifier;
  /** The `id` of the node whose components are wanted; without it, the top level. */
  parent?: string;
  /** How many of that level the client has already. */
  skip?: number;
}

export const productTreeRequest = new RequestType<ProductTreeParams, ProductLevel | null, void>(
  "part21/productTree",
);

/** Follows each publication of a document's diagnostics. */
export interface DocumentStatus {
  uri: string;
  version: number;
  schema: string | null;
  schemaName: string | null;
  approximate: boolean;
  profile: string | null;
  rules: boolean;
  instances: number;
  /** Symbols such as `mm`. An older server leaves them out. */
  lengthUnits?: string[];
}

export const statusNotification = new NotificationType<DocumentStatus>("part21/status");
