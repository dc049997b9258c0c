// The server names a compressed file that is not open by its `file` URI. This leads its findings,
// symbols and definitions to the text.

import * as vscode from "vscode";
import type { Middleware } from "vscode-languageclient/node";
import { isArchive, textUri } from "./archives";
import { archiveScheme } from "./protocol";

type Definitions = vscode.Definition | vscode.DefinitionLink[] | null | undefined;
type Symbols = vscode.SymbolInformation[] | null | undefined;

/**
 * `unopened` takes the findings of such files. Among the client's own, the message that clears them
 * could also clear those of the text that has just been opened.
 */
export function archiveMiddleware(unopened: vscode.DiagnosticCollection): Middleware {
  return {
    handleDiagnostics(uri, diagnostics, next): void {
      const text = uri.with({ scheme: archiveScheme });
      if (diagnostics.length > 0 && isArchive(uri)) {
        const related = diagnostics.flatMap((finding) => finding.relatedInformation ?? []);
        leadToTexts(related.map(({ location }) => location));
        unopened.set(text, diagnostics);
        next(uri, []);
      } else {
        if (uri.scheme === "file") unopened.delete(text);
        next(uri, diagnostics);
      }
    },

    async provideDefinition(document, position, token, next): Promise<Definitions> {
      const definitions = await next(document, position, token);
      for (const definition of [definitions ?? []].flat()) {
        if ("targetUri" in definition) definition.targetUri = textUri(definition.targetUri);
        else definition.uri = textUri(definition.uri);
      }
      return definitions;
    },

    async provideWorkspaceSymbols(query, token, next): Promise<Symbols> {
      const symbols = await next(query, token);
      leadToTexts(symbols?.map(({ location }) => location) ?? []);
      return symbols;
    },
  };
}

/** Looks at each file once. */
function leadToTexts(locations: vscode.Location[]): void {
  const texts = new Map<string, vscode.Uri>();
  for (const location of locations) {
    const file = location.uri.toString();
    location.uri = texts.get(file) ?? textUri(location.uri);
    texts.set(file, location.uri);
  }
}
