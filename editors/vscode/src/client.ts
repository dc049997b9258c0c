// The language client, changed to tell the user what the server said, and only as text.

import type * as vscode from "vscode";
import {
  DocumentFormattingRequest,
  DocumentRangeFormattingRequest,
  LanguageClient,
  type LanguageClientOptions,
  LSPErrorCodes,
  type MessageSignature,
  MessageType,
  ResponseError,
  type ServerOptions,
  ShowMessageNotification,
  type ShowMessageParams,
} from "vscode-languageclient/node";
import { showError, showInformation, showWarning } from "./notify";

/** The server sends a message of its own when it refuses one of these. */
const announcedRefusals: string[] = [
  DocumentFormattingRequest.method,
  DocumentRangeFormattingRequest.method,
];

export class Client extends LanguageClient {
  constructor(server: ServerOptions, options: LanguageClientOptions) {
    super("part21", "part21", server, options);
    // The inherited handler would make links of what a message quotes from a file.
    this.onNotification(ShowMessageNotification.type, showMessage);
  }

  /** Gives the reason for a refusal, where the inherited method says "Request … failed". */
  override handleFailedRequest<T>(
    request: MessageSignature,
    token: vscode.CancellationToken | undefined,
    error: unknown,
    defaultValue: T,
    shouldNotify = true,
  ): T {
    const isRefusal = error instanceof ResponseError && error.code === LSPErrorCodes.RequestFailed;
    if (!isRefusal || !shouldNotify) {
      return super.handleFailedRequest(request, token, error, defaultValue, shouldNotify);
    }

    if (!announcedRefusals.includes(request.method)) showWarning(error.message);
    return defaultValue;
  }
}

function showMessage({ type, message }: ShowMessageParams): void {
  if (type === MessageType.Error) showError(message);
  else if (type === MessageType.Warning) showWarning(message);
  else showInformation(message);
}
