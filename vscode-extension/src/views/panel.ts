// One view beside the editor: it passes its page's requests on, follows saves, and marks rules in the grammar.
import * as path from 'node:path';
import * as vscode from 'vscode';

import { layOut } from './layout';
import type { Method, Target, ToHost, ToPage } from './messages';
import { page } from './page';

export type Ask = (method: string, params: object, token: vscode.CancellationToken) => Promise<unknown>;

/** A document can be marked as dirty later than its change is announced. */
const SETTLING_MS = 300;

export class Panel {
  private readonly requests = new Map<number, vscode.CancellationTokenSource>();
  private readonly mark = vscode.window.createTextEditorDecorationType({
    backgroundColor: new vscode.ThemeColor('editor.findMatchHighlightBackground'),
    border: '1px solid',
    borderColor: new vscode.ThemeColor('focusBorder'),
    borderRadius: '3px',
    overviewRulerColor: new vscode.ThemeColor('focusBorder'),
  });
  private picture: { file: string; watcher: vscode.Disposable } | undefined;
  private settling: NodeJS.Timeout | undefined;
  private isClosed = false;

  constructor(
    readonly panel: vscode.WebviewPanel,
    folder: vscode.Uri,
    private readonly ask: Ask,
    private grammar: vscode.Uri,
    private target: Target,
  ) {
    const subscriptions = [
      this.mark,
      panel.webview.onDidReceiveMessage((message: ToHost) => this.receive(message)),
      vscode.workspace.onDidSaveTextDocument(({ uri }) => {
        if (this.isGrammar(uri)) this.post({ type: 'refresh' });
      }),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (!this.isGrammar(document.uri) || contentChanges.length === 0) return;
        this.unmark();
        this.post({ type: 'edited', version: document.version });
        // A change that leaves nothing to save came from the disk, or undid an edit.
        clearTimeout(this.settling);
        this.settling = setTimeout(() => {
          if (!document.isDirty) this.post({ type: 'refresh' });
        }, SETTLING_MS);
      }),
      vscode.languages.onDidChangeDiagnostics(({ uris }) => {
        if (uris.some((uri) => this.isGrammar(uri))) this.post({ type: 'news' });
      }),
    ];
    panel.onDidDispose(() => {
      this.isClosed = true;
      this.watch(undefined);
      for (const request of this.requests.values()) request.cancel();
      for (const subscription of subscriptions) subscription.dispose();
    });
    panel.webview.html = page(panel.webview, folder);
  }

  show(grammar: vscode.Uri, target: Target): void {
    this.unmark();
    this.grammar = grammar;
    this.target = target;
    this.post({ type: 'open', target });
    this.panel.reveal(undefined, true);
  }

  private isGrammar(uri: vscode.Uri): boolean {
    return uri.toString() === this.grammar.toString();
  }

  private post(message: ToPage): void {
    if (!this.isClosed) void this.panel.webview.postMessage(message);
  }

  private async receive(message: ToHost): Promise<void> {
    if (message.type === 'ready') this.post({ type: 'open', target: this.target });
    else if (message.type === 'cancel') this.requests.get(message.id)?.cancel();
    else if (message.type === 'mark') await this.markRule(message);
    else await this.answer(message.id, message.method, message.params);
  }

  private async answer(id: number, method: Method, params: { dot?: string }): Promise<void> {
    const request = new vscode.CancellationTokenSource();
    this.requests.set(id, request);
    try {
      if (method === 'layout') {
        this.post({ type: 'answer', id, result: await layOut(params.dot ?? '', request.token) });
        return;
      }
      // The server knows only open documents, and a view can outlive its editor.
      const { uri } = await vscode.workspace.openTextDocument(this.grammar);
      const result = await this.ask(`vgram/${method}`, { ...params, uri: uri.toString() }, request.token);
      if (method === 'sample' && !request.token.isCancellationRequested) this.watch((result as { path?: string }).path);
      this.post({ type: 'answer', id, result });
    } catch (error) {
      this.post({ type: 'answer', id, error: error instanceof Error ? error.message : String(error) });
    } finally {
      this.requests.delete(id);
      request.dispose();
    }
  }

  private watch(file: string | undefined): void {
    if (file === this.picture?.file) return;
    this.picture?.watcher.dispose();
    this.picture = undefined;
    if (file === undefined) return;
    // The whole folder, since a file's name may read as a pattern.
    const folder = vscode.Uri.file(path.dirname(path.resolve(file)));
    const watcher = vscode.workspace.createFileSystemWatcher(new vscode.RelativePattern(folder, '*'));
    for (const event of [watcher.onDidChange, watcher.onDidCreate, watcher.onDidDelete]) {
      event(({ fsPath }) => {
        if (path.basename(fsPath) === path.basename(file)) this.post({ type: 'refresh' });
      });
    }
    this.picture = { file, watcher };
  }

  private unmark(): void {
    for (const editor of vscode.window.visibleTextEditors) editor.setDecorations(this.mark, []);
  }

  private async markRule({ range, version, focus }: Extract<ToHost, { type: 'mark' }>): Promise<void> {
    this.unmark();
    if (!range) return;
    const place = new vscode.Range(range.start.line, range.start.character, range.end.line, range.end.character);
    const editors = vscode.window.visibleTextEditors.filter(({ document }) => this.isGrammar(document.uri));
    if (focus) {
      const viewColumn = editors[0]?.viewColumn ?? vscode.ViewColumn.One;
      editors.push(await vscode.window.showTextDocument(this.grammar, { viewColumn }));
    }
    for (const editor of editors.filter(({ document }) => document.version === version)) {
      editor.setDecorations(this.mark, [place]);
      editor.revealRange(place, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
      if (focus) editor.selection = new vscode.Selection(place.start, place.start);
    }
  }
}
