// The life of the language server, and what it last said of each document.

import * as vscode from "vscode";
import {
  type ClientCapabilities,
  ExecuteCommandRequest,
  type FeatureState,
  State,
  WorkDoneProgressCancelNotification,
} from "vscode-languageclient/node";
import { archiveMiddleware } from "./archivePlaces";
import { Client } from "./client";
import { CursorKeeper } from "./cursor";
import { middleware } from "./middleware";
import { reasonOf, showError } from "./notify";
import { findProgram, identify, pathSetting } from "./program";
import { ProgressNotices } from "./progress";
import {
  archiveScheme,
  type CategoryTree,
  categoryTreeRequest,
  type CommandResult,
  type DocumentStatus,
  languageId,
  type ProductLevel,
  productTreeRequest,
  statusNotification,
  type Tasks,
} from "./protocol";
import { offerHierarchyInSchemas } from "./typeHierarchy";

// Other schemes show old revisions and previews, whose findings would only repeat the file's own.
const servedSchemes = ["file", "untitled", archiveScheme];
const documentSelector = servedSchemes.map((scheme) => ({ language: languageId, scheme }));

export function isServed(document: vscode.TextDocument): boolean {
  return vscode.languages.match(documentSelector, document) > 0;
}

export class Server {
  private readonly log = vscode.window.createOutputChannel("part21");
  private readonly statuses = new Map<string, DocumentStatus>();
  private readonly changed = new vscode.EventEmitter<vscode.Uri | undefined>();
  private readonly cursor = new CursorKeeper();
  private readonly unopenedArchives =
    vscode.languages.createDiagnosticCollection("part21 archives");
  private readonly progress = new ProgressNotices((token) => {
    void this.client?.sendNotification(WorkDoneProgressCancelNotification.type, { token });
  });
  private client: Client | undefined;
  /** Starts and stops take turns, so that two quick restarts never leave two servers. */
  private lastTurn = Promise.resolve();

  /** It is idle until something needs it. */
  state: "idle" | "starting" | "running" | "stopped" = "idle";
  /** Fires with a document when it has been checked, and with nothing when `state` changes. */
  readonly onDidChange = this.changed.event;

  constructor(private readonly context: vscode.ExtensionContext) {
    context.subscriptions.push(
      this.log,
      this.changed,
      this.cursor,
      this.unopenedArchives,
      vscode.workspace.onDidCloseTextDocument(({ uri }) => this.statuses.delete(uri.toString())),
    );
  }

  wake(): void {
    if (this.state === "idle") void this.restart();
  }

  restart(): Promise<void> {
    if (this.state === "idle") this.enter("starting");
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

  /** Starts the server if nothing has needed it yet. */
  async run<Name extends keyof Tasks>(
    command: Name,
    argument: Tasks[Name]["argument"],
  ): Promise<Tasks[Name]["result"]> {
    this.wake();
    await this.lastTurn;
    if (!this.client?.isRunning()) throw new Error("The part21 server is not running.");

    const params = { command, arguments: argument ? [argument] : [] };
    const result: unknown = await this.client.sendRequest(ExecuteCommandRequest.type, params);
    return result as Tasks[Name]["result"];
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
            ...archiveMiddleware(this.unopenedArchives),
            handleWorkDoneProgress: this.progress.handle,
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
        capabilities.experimental = {
          part21Status: true,
          part21Questions: true,
          part21Extract: true,
        };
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
    if (state !== "running") {
      this.statuses.clear();
      this.unopenedArchives.clear();
      this.progress.endAll();
    }
    this.changed.fire(undefined);
  }
}
