// The exhibit's web page beside its file, refreshed as the text changes.

import * as vscode from "vscode";

/** The answer to `tieout/page`: the page, or else the mistake that withholds it. */
export interface Page {
  html: string | null;
  mistake: string | null;
}

const PAUSE_MS = 200;

/** Shown until there has been a page. */
const BLANK = `<!DOCTYPE html><html><head>
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
</head><body></body></html>`;

/** Keeps the reader's place from one page to the next, and says when the figures are not those of the text. */
const ADDED = `<style>
  html { background: #fff; color-scheme: light; }
  body { padding: 0; }
  #stale { position: fixed; inset: 0 0 auto; z-index: 9; margin: 0; padding: 0.6em 1em; color: #fff; background: #a31515; font: 13px sans-serif; }
  body:has(#stale:not([hidden])) main { opacity: 0.35; }
</style>
<p id="stale" role="status" hidden></p>
<script>(() => {
  const editor = acquireVsCodeApi();
  const stale = document.getElementById("stale");
  scrollTo(0, editor.getState()?.top ?? 0);
  addEventListener("scroll", () => editor.setState({ top: scrollY }));
  addEventListener("message", ({ data }) => {
    stale.hidden = !data.warning;
    stale.textContent = data.warning ?? "";
  });
  editor.postMessage("loaded");
})();</script>`;

export class Preview implements vscode.Disposable {
  private panel?: vscode.WebviewPanel;
  private document?: vscode.TextDocument;
  private warning?: string;
  private timer?: NodeJS.Timeout;
  /** Counts the requests, so that a slow answer never replaces a later one. */
  private asked = 0;
  private readonly subscriptions: vscode.Disposable[];

  constructor(private readonly pageOf: (document: vscode.TextDocument) => Promise<Page | null>) {
    const watcher = vscode.workspace.createFileSystemWatcher("**/*.{yaml,yml,csv,tsv,xlsx,xlsm,xlsb,xls,ods}");
    const refresh = () => this.refreshSoon();
    this.subscriptions = [
      watcher,
      watcher.onDidChange(refresh),
      watcher.onDidCreate(refresh),
      watcher.onDidDelete(refresh),
      vscode.workspace.onDidChangeTextDocument(refresh),
      vscode.workspace.onDidCloseTextDocument(refresh),
      vscode.languages.onDidChangeDiagnostics(refresh),
    ];
  }

  show(document: vscode.TextDocument): void {
    if (this.panel) {
      this.panel.reveal(undefined, true);
    } else {
      const beside = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
      const options = { enableScripts: true, localResourceRoots: [], enableFindWidget: true };
      this.panel = vscode.window.createWebviewPanel("tieout.page", "Exhibit", beside, options);
      this.panel.webview.onDidReceiveMessage(() => this.warn());
      this.panel.onDidDispose(() => {
        this.panel = this.document = undefined;
      });
    }
    this.follow(document);
  }

  follow(document: vscode.TextDocument): void {
    if (!this.panel || document === this.document) return;
    // Another exhibit's page must not stay on as if it were this one's.
    const exhibit = (own?: vscode.TextDocument) => own?.uri.path.replace(/\.?(exhibit|inputs|filed)?\.ya?ml$/i, "");
    if (exhibit(document) !== exhibit(this.document)) this.put(BLANK);
    this.document = document;
    this.panel.title = `Exhibit ${exhibit(document)?.split("/").filter(Boolean).pop() ?? ""}`;
    void this.refresh();
  }

  refreshSoon(): void {
    clearTimeout(this.timer);
    if (this.panel) this.timer = setTimeout(() => void this.refresh(), PAUSE_MS);
  }

  private async refresh(): Promise<void> {
    if (!this.document) return;
    const asked = ++this.asked;
    const page = await this.pageOf(this.document).catch((error) => ({ html: null, mistake: String(error) }));
    if (asked !== this.asked) return;
    this.warning = page?.html ? undefined : `Not up to date: ${page?.mistake ?? "no exhibit is open"}`;
    if (page?.html) this.put(page.html);
    this.warn();
  }

  private put(html: string): void {
    const end = html.lastIndexOf("</body>");
    if (this.panel) this.panel.webview.html = html.slice(0, end) + ADDED + html.slice(end);
  }

  private warn(): void {
    void this.panel?.webview.postMessage({ warning: this.warning });
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.panel?.dispose();
    for (const subscription of this.subscriptions) subscription.dispose();
  }
}
