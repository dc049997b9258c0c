// What the tree views share: each shows the active file, and follows its edits.

import * as vscode from "vscode";
import { LSPErrorCodes, type Range, ResponseError } from "vscode-languageclient/node";
import { activeDocument, activeFileIsTooLarge, onDidChangeActiveFile } from "./activeFile";
import { reasonOf, withoutLinks } from "./notify";
import type { Server } from "./server";

export interface Content<Row> {
  rows: Row[];
  message?: string;
  /** In place of the view's usual title. */
  title?: string;
  /** Shown beside the title. */
  description?: string;
  /** Whether the view's commands can change this file. */
  isEditable?: boolean;
}

/** What one view shows. */
export interface Subject<Row> {
  viewId: string;
  title: string;
  /** The command that prints the same in a terminal. */
  terminalCommand: string;
  read(document: vscode.TextDocument): Promise<Content<Row>>;
  childrenOf(row: Row): vscode.ProviderResult<Row[]>;
  dragAndDrop?: vscode.TreeDragAndDropController<Row>;
}

export class FileView<Row extends vscode.TreeItem> implements vscode.Disposable {
  readonly tree: vscode.TreeView<Row>;
  private readonly changed = new vscode.EventEmitter<void>();
  private readonly listeners: vscode.Disposable;
  private rows: Row[] = [];
  /** Counts updates, so that a late answer cannot replace a newer one. */
  private latestTurn = 0;

  constructor(
    private readonly server: Server,
    private readonly subject: Subject<Row>,
  ) {
    this.tree = vscode.window.createTreeView<Row>(subject.viewId, {
      showCollapseAll: true,
      canSelectMany: true,
      dragAndDropController: subject.dragAndDrop,
      treeDataProvider: {
        onDidChangeTreeData: this.changed.event,
        getTreeItem: (row): Row => row,
        getChildren: (row): vscode.ProviderResult<Row[]> =>
          row ? subject.childrenOf(row) : this.rows,
      },
    });

    this.listeners = vscode.Disposable.from(
      this.tree.onDidChangeVisibility(() => this.update()),
      onDidChangeActiveFile(() => void this.update()),
      server.onDidChange((uri) => {
        if (!uri || uri.toString() === activeDocument()?.uri.toString()) void this.update();
      }),
    );
    void this.update();
  }

  async update(): Promise<void> {
    if (!this.tree.visible) return;
    const turn = ++this.latestTurn;
    const content = await this.content();
    if (turn !== this.latestTurn || !content) return;

    this.rows = content.rows;
    this.tree.title = content.title ?? this.subject.title;
    this.tree.description = content.description;
    this.tree.message = content.message && withoutLinks(content.message);
    this.changed.fire();

    const editableKey = `${this.subject.viewId}.editable`;
    await vscode.commands.executeCommand("setContext", editableKey, content.isEditable ?? false);
  }

  dispose(): void {
    vscode.Disposable.from(this.listeners, this.tree, this.changed).dispose();
  }

  /** Nothing when an edit overtook the request: the status that follows the edit asks again. */
  private async content(): Promise<Content<Row> | undefined> {
    const subject = this.subject.title.toLowerCase();
    const document = activeDocument();
    if (!document) {
      if (!(await activeFileIsTooLarge())) return only(`Open a STEP file to see its ${subject}.`);
      return only(
        "VS Code keeps files over 50 MB from extensions. " +
          `Run “${this.subject.terminalCommand}” on this one in a terminal.`,
      );
    }
    if (this.server.state === "stopped") return only("The part21 server is not running.");
    if (!this.server.statusOf(document.uri)) return only("Reading the file…");

    try {
      return await this.subject.read(document);
    } catch (error) {
      if (isOvertaken(error)) return undefined;
      return only(`The ${subject} could not be read: ${reasonOf(error)}`);
    }
  }
}

/** A message in place of a tree. */
export function only(message: string): Content<never> {
  return { rows: [], message };
}

/** Whether a request failed only because the text changed under it. */
export function isOvertaken(error: unknown): boolean {
  const codes: number[] = [LSPErrorCodes.ContentModified, LSPErrorCodes.RequestCancelled];
  return error instanceof ResponseError && codes.includes(error.code);
}

/** Ids for the rows under one parent. Each is a path, so it stays the same across edits. */
export class RowIds {
  private readonly uses = new Map<string, number>();

  constructor(private readonly parentId: string) {}

  /** VS Code refuses two rows with one id, and a broken file can define an instance twice. */
  next(instance: string): string {
    const repeat = this.uses.get(instance) ?? 0;
    this.uses.set(instance, repeat + 1);
    return `${this.parentId}/${instance}.${repeat}`;
  }
}

/** The arguments of `vscode.open` that select a range of a file. */
export function placeOf(uri: vscode.Uri, { start, end }: Range): unknown[] {
  const selection = new vscode.Range(start.line, start.character, end.line, end.character);
  return [uri, { selection }];
}
