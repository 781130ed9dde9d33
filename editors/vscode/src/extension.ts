// Starts `tieout lsp`, which does all the work, and offers the page beside the file.

import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";
import { type Page, Preview } from "./preview";

let client: LanguageClient | undefined;

async function start(): Promise<void> {
  await deactivate();
  const command = vscode.workspace.getConfiguration("tieout").get<string>("path") || "tieout";
  // The server tells an exhibit from other YAML, and leaves the rest alone.
  const documentSelector = ["file", "untitled"].flatMap((scheme) =>
    ["tieout", "yaml"].map((language) => ({ scheme, language })),
  );
  const starting = new LanguageClient("tieout", "Tieout", { command, args: ["lsp"] }, { documentSelector });
  client = starting;
  try {
    await starting.start();
  } catch {
    client = undefined;
    const message = `Tieout cannot start "${command} lsp". Install tieout, or say where it is.`;
    void vscode.window.showErrorMessage(message, "Open the Setting").then((chosen) => {
      if (chosen) void vscode.commands.executeCommand("workbench.action.openSettings", "tieout.path");
    });
  }
}

async function pageOf(document: vscode.TextDocument): Promise<Page | null> {
  if (!client?.isRunning()) return { html: null, mistake: "the language server is not running" };
  const textDocument = client.code2ProtocolConverter.asTextDocumentIdentifier(document);
  return client.sendRequest<Page | null>("tieout/page", { textDocument });
}

/** Someone who only opens other YAML never needs the server, and is not told that it is missing. */
function isOurs(document: vscode.TextDocument): boolean {
  const isFigures = /[/.](inputs|filed)\.ya?ml$/i.test(document.uri.path);
  const isYaml = document.languageId === "yaml";
  return document.languageId === "tieout" || (isYaml && (isFigures || /^(lines|pages):/m.test(document.getText())));
}

export function activate(context: vscode.ExtensionContext): void {
  const preview = new Preview(pageOf);
  let started: Promise<void> | undefined;
  // One start at a time, or two servers could be left running.
  const restart = () => {
    started = (started ?? Promise.resolve()).then(start).then(() => preview.refreshSoon());
    return started;
  };
  const startFor = (document: vscode.TextDocument) => {
    if (!started && isOurs(document)) void restart();
  };
  context.subscriptions.push(
    preview,
    vscode.commands.registerCommand("tieout.restart", restart),
    vscode.commands.registerCommand("tieout.showPage", async () => {
      const document = vscode.window.activeTextEditor?.document;
      await (started ?? restart());
      if (document) preview.show(document);
    }),
    vscode.workspace.onDidOpenTextDocument(startFor),
    vscode.workspace.onDidSaveTextDocument(startFor),
    vscode.window.onDidChangeActiveTextEditor((editor) => {
      if (editor && isOurs(editor.document)) preview.follow(editor.document);
    }),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (started && change.affectsConfiguration("tieout.path")) void restart();
    }),
  );
  vscode.workspace.textDocuments.forEach(startFor);
}

export async function deactivate(): Promise<void> {
  const running = client;
  client = undefined;
  await running?.dispose().catch(() => undefined);
}
