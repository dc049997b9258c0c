// What the server offers beyond the Language Server Protocol.

import {
  NotificationType,
  type Range,
  RequestType,
  type TextDocumentIdentifier,
} from "vscode-languageclient/node";

export const languageId = "part21";

/** A `file` URI with this scheme is the text in that compressed file. It takes no edits. */
export const archiveScheme = "part21-archive";

export interface CategoryNode {
  /** A class is an external class of PLCS, below the category of its products. */
  kind: "category" | "class" | "product";
  /** The instance name, such as `#12`. One instance can appear under several parents. */
  id: string;
  /** Up to 100 instances that share the name, starting with `id`. An older server has none. */
  instances?: string[];
  /** To show; a long one is cut. */
  name: string;
  /** The whole name of a category or class, as commands take it. An older server has none. */
  key?: string;
  /** Of a class. */
  library?: string | null;
  detail: string;
  range: Range;
  children: CategoryNode[];
  /** How many children were left out to bound the answer. */
  omitted: number;
}

export interface CategoryTree {
  profile: string | null;
  /** Whether the commands can write this file's categories. An older server leaves it out. */
  editable?: boolean;
  /** Whether the file takes identifiers and external classes. An older server leaves it out. */
  referenceData?: boolean;
  roots: CategoryNode[];
  uncategorized: CategoryNode[];
  omitted: number;
}

export const categoryTreeRequest = new RequestType<
  { textDocument: TextDocumentIdentifier },
  CategoryTree | null,
  void
>("part21/categoryTree");

/** The name of a category, or `false` for the top of the tree. */
export type Parent = string | false;

/**
 * The commands of `workspace/executeCommand`. Each takes one object, with these fields and the
 * document's `uri`. Instances are written as `#12`, and categories by their whole name.
 */
export interface Commands {
  /** With `from`, the products leave that category. */
  "part21.classify": { products: string[]; category: string; parent?: Parent; from?: string };
  "part21.declassify": { products: string[]; category: string };
  "part21.addCategory": { parent: Parent; name: string };
  "part21.renameCategory": { category: string; name: string };
  "part21.removeCategory": { category: string };
  "part21.mergeCategories": { category: string; into: string };
  /** `from` is the parent that it leaves. */
  "part21.moveCategory": { category: string; parent: Parent; from?: Parent };
  "part21.classifyByClass": { items: string[]; class: string; library: string };
  "part21.addIdentifier": {
    item: string;
    identifier: string;
    class: string;
    owner: string | false;
  };
}

/** A command with the fields that are known. The server asks for the others. */
export type Operation = {
  [Name in keyof Commands]: { command: Name; fields: Partial<Commands[Name]> };
}[keyof Commands];

export interface Choice {
  label: string;
  detail: string | null;
  value: unknown;
}

/** Set `field` to a choice's value or to the typed text, and send the command again. */
export interface Question {
  field: string;
  prompt: string;
  choices: Choice[];
  allowsText: boolean;
  default: string | null;
}

/** A question changes nothing. `done` follows the server's `workspace/applyEdit`. */
export type CommandResult = { question: Question } | { done: string };

/**
 * The client's command in a code action that has questions. Its arguments are the name of one of
 * the `Commands` and that command's object.
 */
export const askCommand = "part21.ask";

export interface ExtractParams {
  uri: string;
  /** Instances such as `#12`. Without them, the products in `range`, or the instance at it. */
  items?: string[];
  range?: Range;
  anonymize?: boolean;
}

export interface Extract {
  /** A whole file. */
  text: string;
  /** A suggestion, without a folder. */
  fileName: string;
  done: string;
}

/** The client's command in the code actions that extract. Its argument is an `ExtractParams`. */
export const extractCommand = "part21.extractToFile";

export interface WorkspaceSummary {
  done: string;
  files: number;
  errors: number;
  warnings: number;
  cancelled: boolean;
}

/**
 * The commands of `workspace/executeCommand` that change no text, each with its one argument, if
 * any. `done` is a sentence for the user.
 */
export interface Tasks {
  /** `name` is a status's `fetch`. With `announce`, the server shows the outcome itself. */
  "part21.fetchSchema": {
    argument: { name: string; announce?: boolean };
    result: { done: string };
  };
  "part21.extract": { argument: ExtractParams; result: Extract };
  /** By default the workspace folders, or else those of the open files. */
  "part21.checkWorkspace": {
    argument: { folders: string[] } | undefined;
    result: WorkspaceSummary;
  };
  "part21.clearWorkspace": { argument: undefined; result: unknown };
}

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
  /** What to download for the file's schema or its rules. An older server leaves it out. */
  fetch?: string | null;
  instances: number;
  /** Symbols such as `mm`. An older server leaves them out. */
  lengthUnits?: string[];
}

export const statusNotification = new NotificationType<DocumentStatus>("part21/status");
