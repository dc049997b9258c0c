// To turn a type hierarchy around, VS Code asks for it anew at the marked entity's declaration.
// That is in a schema, which the server does not serve, so the entity is remembered here.

import * as vscode from "vscode";
import {
  type BaseLanguageClient,
  type Middleware,
  TypeHierarchyPrepareRequest,
} from "vscode-languageclient/node";
import { languageId } from "./protocol";

type Items = vscode.TypeHierarchyItem[] | null | undefined;

/** Makes VS Code ask the middleware in schemas too. A restart of the client undoes it. */
export function offerHierarchyInSchemas(client: BaseLanguageClient): void {
  client.getFeature(TypeHierarchyPrepareRequest.method).register({
    id: "hierarchy in schemas",
    // Not by language: a schema gets its own only some time after it opens.
    registerOptions: { documentSelector: [{ scheme: "file", pattern: "**/*.{exp,EXP}" }] },
  });
}

export function hierarchyMiddleware(): Middleware {
  const byDeclaration = new Map<string, vscode.TypeHierarchyItem>();

  function remember(items: Items): Items {
    for (const item of items ?? []) {
      byDeclaration.set(keyOf(item.uri, item.selectionRange.start), item);
    }
    return items;
  }

  return {
    async prepareTypeHierarchy(document, position, token, next): Promise<Items> {
      if (document.languageId === languageId) {
        return remember(await next(document, position, token));
      }
      const item = byDeclaration.get(keyOf(document.uri, position));
      return item && [item];
    },

    async provideTypeHierarchySupertypes(item, token, next): Promise<Items> {
      return remember(await next(item, token));
    },

    async provideTypeHierarchySubtypes(item, token, next): Promise<Items> {
      return remember(await next(item, token));
    },
  };
}

function keyOf(uri: vscode.Uri, { line, character }: vscode.Position): string {
  return [uri.toString(), line, character].join(":");
}
