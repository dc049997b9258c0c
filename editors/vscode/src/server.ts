// The life of the language server, and what it last said of each document.

import * as vscode from "vscode";
import {
  type ClientCapabilities,
  ExecuteCommandRequest,
  type FeatureState,
  State,
} from "vscode-languageclient/node";
import { Client } from "./client";
import { CursorKeeper } from "./cursor";
import { middleware } from "./middleware";
import { reasonOf, showError } from "./notify";
import { findProgram, identify, pathSetting } from "./program";
import {
  type CategoryTree,
  categoryTreeRequest,
  type CommandResult,
  type DocumentStatus,
  languageId,
  type ProductLevel,
  productTreeRequest,
  statusNotification,
} from "./protocol";
import { offerHierarchyInSchemas } from "./typeHierarchy";

// Other schemes show old revisions and previews, whose findings would only repeat the file's own.
const documentSelector = ["file", "untitled"].map((scheme) => ({ language: languageId, scheme }));

export function isServed(document: vscode.TextDocument): boolean {
  return vscode.languages.match(documentSelector, document) > 0;
}

export class Server {
  private readonly log = vscode.window.createOutputChannel("part21");
  private readonly statuses = new Map<string, DocumentStatus>();
  private readonly changed = new vscode.EventEmitter<vscode.Uri | undefined>();
  private readonly cursor = new CursorKeeper();
  private client: Client | undefined;
  /** Starts and stops take turns, so that two quick restarts never leave two servers. */
  private lastTurn = Promise.resolve();

  state: "starting" | "running" | "stopped" = "starting";
  /** Fires with a document when it has been checked, and with nothing when `state` changes. */
  readonly onDidChange = this.changed.event;

  constructor(private readonly context: vscode.ExtensionContext) {
    context.subscriptions.push(
      this.log,
      this.changed,
      this.cursor,
      vscode.workspace.onDidCloseTextDocument(({ uri }) => this.statuses.delete(uri.toString())),
    );
  }

  restart(): Promise<void> {
    this.lastTurn = this.stop().then(() => this.start());
    return this.lastTurn;
  }

  stop(): Promise<void> {
    this.lastTurn = this.lastTurn.then(async () => {
      const client = this.client;
      this.client = undefined;
      // The client ends the process itself when a shutdown fails.
      await client?.dispose().catch((error: unknown) => {
        this.log.appendLine(`The server did not shut down: ${reasonOf(error)}`);
      });
    });
    return this.lastTurn;
  }

  showLog(): void {
    this.log.show(true);
  }

  statusOf(uri: vscode.Uri): DocumentStatus | undefined {
    return this.statuses.get(uri.toString());
  }

  async categoryTree(document: vscode.TextDocument): Promise<CategoryTree | null> {
    if (!this.client) return null;
    const textDocument = this.client.code2ProtocolConverter.asTextDocumentIdentifier(document);
    return this.client.sendRequest(categoryTreeRequest, { textDocument });
  }

  async productLevel(
    document: vscode.TextDocument,
    parent: string | undefined,
    skip: number,
  ): Promise<ProductLevel | null> {
    if (!this.client) return null;
    const textDocument = this.client.code2ProtocolConverter.asTextDocumentIdentifier(document);
    return this.client.sendRequest(productTreeRequest, { textDocument, parent, skip });
  }

  async execute(
    document: vscode.TextDocument,
    command: string,
    fields: object,
  ): Promise<CommandResult> {
    if (!this.client) throw new Error("The part21 server is not running.");
    const uri = this.client.code2ProtocolConverter.asUri(document.uri);
    const params = { command, arguments: [{ ...fields, uri }] };
    return (await this.client.sendRequest(ExecuteCommandRequest.type, params)) as CommandResult;
  }

  private async start(): Promise<void> {
    this.enter("starting");
    const program = findProgram(this.context.extensionPath);
    try {
      this.log.appendLine(`Starting ${await identify(program)} (${program.command})`);
      const client: Client = new Client(
        { command: program.command, args: ["lsp"], options: { cwd: program.cwd } },
        {
          documentSelector,
          outputChannel: this.log,
          // No initialization options: they would outlive the removal of a setting.
          synchronize: { configurationSection: "part21" },
          middleware: {
            ...middleware(this.cursor),
            workspace: {
              // A new server path stops this client, and a notification sent meanwhile would show
              // as an error.
              didChangeConfiguration: async (sections, next): Promise<void> => {
                await this.lastTurn;
                if (client === this.client && client.isRunning()) await next(sections);
              },
            },
          },
        },
      );
      this.listenTo(client);
      this.client = client;
      await client.start();
    } catch (error) {
      this.enter("stopped");
      const message = `The part21 server cannot start: ${reasonOf(error)}.`;
      this.log.appendLine(message);
      showError(
        `${message} Set "${pathSetting}" to the part21 program, or clear it to use the default.`,
        {
          title: "Open settings",
          command: "workbench.action.openSettings",
          arguments: [pathSetting],
        },
        { title: "Show log", command: "part21.showLog" },
      );
    }
  }

  private listenTo(client: Client): void {
    client.registerFeature({
      fillClientCapabilities(capabilities: ClientCapabilities): void {
        capabilities.experimental = { part21Status: true, part21Questions: true };
        // VS Code greys a disabled action without its reason. Chosen and refused, it gives one.
        const codeAction = capabilities.textDocument?.codeAction;
        if (codeAction) codeAction.disabledSupport = false;
      },
      initialize(): void {},
      getState: (): FeatureState => ({ kind: "static" }),
      clear(): void {},
    });
    client.onNotification(statusNotification, (status) => {
      const uri = client.protocol2CodeConverter.asUri(status.uri);
      this.statuses.set(uri.toString(), status);
      this.changed.fire(uri);
    });
    // The client restarts a crashed server by itself, a few times.
    client.onDidChangeState(({ newState }) => {
      if (client !== this.client) return;
      if (newState === State.Running) offerHierarchyInSchemas(client);
      this.enter(
        newState === State.Running
          ? "running"
          : newState === State.Starting
            ? "starting"
            : "stopped",
      );
    });
  }

  private enter(state: Server["state"]): void {
    this.state = state;
    if (state !== "running") this.statuses.clear();
    this.changed.fire(undefined);
  }
}
