// Gives EXPRESS schemas their colours. The manifest cannot claim `.exp`: Expect scripts use it too.

import * as vscode from "vscode";

const expressId = "part21-express";

/** What VS Code takes a `.exp` file for, unless an extension for EXPRESS is installed. */
const guessedIds = ["plaintext", "tcl", "expect"];

/** No Expect script starts with an EXPRESS remark or with `SCHEMA`. */
const schemaStart = /^\s*(\(\*|--|SCHEMA\s+[a-z])/i;
const firstLines = new vscode.Range(0, 0, 100, 0);

export function recognizeSchemas(): vscode.Disposable {
  // A document opens anew when its language changes, and the user's own choice must stand.
  const seen = new WeakSet<vscode.TextDocument>();

  function recognize(document: vscode.TextDocument): void {
    if (seen.has(document)) return;
    seen.add(document);

    if (!/\.exp$/i.test(document.uri.path) || !guessedIds.includes(document.languageId)) return;
    if (schemaStart.test(document.getText(firstLines))) {
      void vscode.languages.setTextDocumentLanguage(document, expressId);
    }
  }

  for (const document of vscode.workspace.textDocuments) recognize(document);
  return vscode.workspace.onDidOpenTextDocument(recognize);
}
