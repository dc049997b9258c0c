// What the extension does to the server's answers on their way to VS Code.

import * as vscode from "vscode";
import type { Middleware, ShowDocumentResult } from "vscode-languageclient/node";
import type { CursorKeeper } from "./cursor";
import { provideCompletionItem } from "./placeholders";
import { hierarchyMiddleware } from "./typeHierarchy";

type Edits = vscode.TextEdit[] | null | undefined;

export function middleware(cursor: CursorKeeper): Middleware {
  return {
    ...hierarchyMiddleware(),
    provideCompletionItem,

    async provideDocumentFormattingEdits(document, options, token, next): Promise<Edits> {
      const edits = await next(document, options, token);
      cursor.expect(document.uri, edits ?? []);
      return edits;
    },

    async resolveCodeAction(action, token, next): Promise<vscode.CodeAction | null | undefined> {
      const resolved = await next(action, token);
      for (const [uri, edits] of resolved?.edit?.entries() ?? []) cursor.expect(uri, edits);
      return resolved;
    },

    window: {
      // The client would open an explanation as Markdown source, not as a page.
      async showDocument({ uri }): Promise<ShowDocumentResult> {
        await vscode.commands.executeCommand("vscode.open", vscode.Uri.parse(uri));
        return { success: true };
      },
    },
  };
}
