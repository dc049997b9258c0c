// The TextMate grammars, run by VS Code's engine, on the same cases as Neovim's syntax files.

import assert from "node:assert/strict";
import fs from "node:fs";
import { createRequire } from "node:module";
import { test } from "node:test";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

const require = createRequire(import.meta.url);

const part21Scopes = {
  binary: "constant.numeric.binary",
  comment: "comment.block",
  constant: "variable.other.constant",
  directive: "keyword.other.directive",
  entity: "entity.name.type",
  enumeration: "variable.other.enummember",
  escape: "constant.character.escape",
  instance: "entity.name.function.instance",
  logical: "constant.language.logical",
  number: "constant.numeric",
  omitted: "constant.language",
  reference: "variable.other.reference",
  section: "keyword.control.section",
  signature: "string.unquoted.signature",
  string: "string.quoted",
  tag: "entity.other.attribute-name",
  uri: "string.other.uri",
};

const expressScopes = {
  "": "source.",
  builtin: "support.function",
  comment: "comment.",
  constant: "constant.language",
  declaration: "storage.type",
  keyword: "keyword.control",
  name: "entity.name",
  number: "constant.numeric",
  string: "string.quoted",
  type: "support.type",
};

await oniguruma.loadWASM(fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")));
const contributed = require("../package.json").contributes.grammars;
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async (scope) =>
    require(`../${contributed.find((it) => it.scopeName === scope).path}`),
});
const languages = {
  part21: { grammar: await registry.loadGrammar("source.part21"), scopes: part21Scopes },
  express: { grammar: await registry.loadGrammar("source.part21-express"), scopes: expressScopes },
};

/** The innermost scope of each character. An apostrophe counts as its string. */
function scopeOfEachCharacter(grammar, text) {
  let state = textmate.INITIAL;
  return text.split("\n").flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return [...`${line}\n`].map((_, index) =>
      tokens
        .findLast((token) => token.startIndex <= index)
        .scopes.findLast((scope) => !scope.startsWith("punctuation.")),
    );
  });
}

for (const {
  name,
  language = "part21",
  text,
  tokens,
} of require("../../../tests/editors/highlighting.json")) {
  test(`highlighting: ${name}`, () => {
    const { grammar, scopes } = languages[language];
    const found = scopeOfEachCharacter(grammar, text);
    let end = 0;
    for (const [token, kind] of tokens) {
      const start = text.indexOf(token, end);
      assert.notEqual(start, -1, token);
      end = start + token.length;
      for (const scope of found.slice(start, end))
        assert.ok(scope.startsWith(scopes[kind]), `${token} is ${scope}, not ${kind}`);
    }
  });
}

test("words", () => {
  const word = new RegExp(require("../language-configuration.json").wordPattern, "g");
  assert.deepEqual("#12=!A_2(#7,'écrou',1.E-6,.MILLI.,@3);".match(word), [
    "#12",
    "!A_2",
    "#7",
    "écrou",
    "1.E-6",
    "MILLI",
    "@3",
  ]);
});
