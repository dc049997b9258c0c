// The page that explains a code, for the findings of a check on disk.

import * as path from "node:path";
import * as vscode from "vscode";
import { findProgram, patience, run } from "./program";

const scheme = "part21-explain";

export function explanationUri(code: string): vscode.Uri {
  return vscode.Uri.from({ scheme, path: `/${code}.md` });
}

export function provideExplanations(extensionPath: string): vscode.Disposable {
  return vscode.workspace.registerTextDocumentContentProvider(scheme, {
    async provideTextDocumentContent(uri): Promise<string> {
      const args = ["explain", "--", path.posix.basename(uri.path, ".md")];
      const outcome = await run(findProgram(extensionPath), args, AbortSignal.timeout(patience));
      return outcome.status === 0 ? outcome.stdout : outcome.stderr;
    },
  });
}
