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
}

export const statusNotification = new NotificationType<DocumentStatus>("part21/status");
