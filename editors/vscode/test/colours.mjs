// Runs the grammar in the engine that VS Code uses.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { test } from "node:test";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

await oniguruma.loadWASM(readFileSync(createRequire(import.meta.url).resolve("vscode-oniguruma/release/onig.wasm")));
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async () => JSON.parse(readFileSync(new URL("../syntaxes/tieout.json", import.meta.url), "utf8")),
});
const grammar = await registry.loadGrammar("source.tieout");

/** The stretches of a text whose innermost scope starts so. */
function coloured(text, scope) {
  let state = textmate.INITIAL;
  return text.split("\n").flatMap((row) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(row, state);
    state = ruleStack;
    const own = tokens.filter(({ scopes }) => scopes.at(-1).startsWith(scope));
    return own.map(({ startIndex, endIndex }) => row.slice(startIndex, endIndex));
  });
}

const TEXT = `lines:
  - label: The bureau's (91) is {round((1), 2):0.0%}  # not (92)
    formula:
      - (2)[Total] = sum(medical.(3))
      - >
        (2)[A] =
        (4)
    show: 0.0%
  - formula: (5) = 1
    note: "Line (93), # {(6)}"
  - {label: "Item (94), too", formula: "(7) = max((8), 1)", round: 2}
  - (9) = (10) * 2
`;

test("lines are coloured in formulas and placeholders, and not in words", () => {
  const numbers = ["(1)", "(2)", "(3)", "(2)", "(4)", "(5)", "(6)", "(7)", "(8)", "(9)", "(10)"];
  assert.deepEqual(coloured(TEXT, "entity.name.type.line"), numbers);
});

test("fields, functions and comments are told apart", () => {
  const fields = ["lines", "label", "formula", "show", "formula", "note", "label", "formula", "round"];
  assert.deepEqual(coloured(TEXT, "entity.name.tag"), fields);
  assert.deepEqual(coloured(TEXT, "support.function"), ["round", "sum", "max"]);
  assert.deepEqual(coloured(TEXT, "comment"), ["# not (92)"]);
});
