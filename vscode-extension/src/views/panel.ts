// One view beside the editor: it passes its page's requests on, and tells the page when to ask again.
import * as path from 'node:path';
import * as vscode from 'vscode';

import type { Connection } from '../connection';
import type { DiagramSync } from '../diagramSync';
import { withoutIcons, withoutLinks } from '../plainText';
import type { Report, SampleAnswer } from '../schema';
import { FileWatcher } from './fileWatcher';
import { layOut } from './layout';
import type { Method, Target, ToHost, ToPage } from './messages';
import { page } from './page';
import { apply, editorsOf, isSame, reveal, RuleMark } from './places';
import { copy, save } from './saving';

export interface Server {
  connection: Connection;
  diagrams: DiagramSync;
}

/** A document can be marked as dirty later than its change is announced. */
const SETTLING_MS = 300;
/** While the user types, a page asks again this often at most. */
const FOLLOWING_MS = 80;

export class Panel {
  private readonly requests = new Map<number, vscode.CancellationTokenSource>();
  private readonly mark = new RuleMark();
  private readonly files = new FileWatcher(this.postSoon.bind(this, 'refresh'));
  private readonly timers = new Map<string, NodeJS.Timeout>();
  /** The grammar that the page shows. One that is built in has no editor. */
  private grammar: vscode.Uri | undefined;
  /** The document that holds the picture that it shows, and the version of that. */
  private picture: { uri: vscode.Uri; version: number | undefined } | undefined;
  private isClosed = false;

  constructor(
    readonly panel: vscode.WebviewPanel,
    folder: vscode.Uri,
    private readonly server: Server,
    private subject: vscode.Uri,
    private target: Target,
  ) {
    const subscriptions = [
      this.mark,
      this.files,
      panel.webview.onDidReceiveMessage((message: ToHost) => this.receive(message).catch(showFailure)),
      server.connection.onDidChangePhase(() => {
        if (server.connection.phase === 'running') this.postSoon('refresh');
      }),
      vscode.workspace.onDidSaveTextDocument(({ languageId }) => {
        if (languageId === 'vgram') this.postSoon('refresh');
      }),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (contentChanges.length > 0) this.followEdit(document);
      }),
      vscode.languages.onDidChangeDiagnostics(({ uris }) => {
        if (uris.some((uri) => isSame(uri, this.grammar))) this.post({ type: 'news' });
      }),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor, kind }) => {
        // A change with no kind is one that this view made.
        if (kind !== undefined) this.followCursor(textEditor);
      }),
      vscode.window.onDidChangeActiveTextEditor((editor) => {
        if (editor && !isSame(editor.document.uri, this.subject)) this.followCursor(editor);
      }),
    ];
    panel.onDidDispose(() => {
      this.isClosed = true;
      for (const request of this.requests.values()) request.cancel();
      for (const subscription of subscriptions) subscription.dispose();
    });
    panel.title = title(subject, target);
    panel.webview.html = page(panel.webview, folder);
  }

  show(subject: vscode.Uri, target: Target): void {
    this.mark.clear();
    [this.subject, this.target, this.picture] = [subject, target, undefined];
    this.grammar = target.view === 'preview' ? undefined : subject;
    this.panel.title = title(subject, target);
    this.post({ type: 'open', uri: subject.toString(), target });
  }

  private followEdit(document: vscode.TextDocument): void {
    if (isSame(document.uri, this.grammar)) this.mark.clear();
    if (this.target.view !== 'tables') {
      // Any grammar may be imported by the one that is shown.
      const isShown = [this.subject, this.picture?.uri].some((uri) => isSame(document.uri, uri));
      if (isShown || document.languageId === 'vgram') this.postSoon('refresh');
    } else if (isSame(document.uri, this.subject)) {
      this.post({ type: 'edited', version: document.version });
      // A change that leaves nothing to save came from the disk, or undid an edit.
      setTimeout(() => {
        if (!document.isDirty) this.postSoon('refresh');
      }, SETTLING_MS);
    }
  }

  private followCursor({ document }: vscode.TextEditor): void {
    if (isSame(document.uri, this.subject)) this.postSoon('cursor');
    else if (this.target.view === 'rules' && document.languageId === 'vgram') this.show(document.uri, this.target);
  }

  private post(message: ToPage): void {
    if (!this.isClosed) void this.panel.webview.postMessage(message);
  }

  private postSoon(type: 'refresh' | 'cursor'): void {
    if (this.timers.has(type)) return;
    const post = (): void => {
      this.timers.delete(type);
      this.post({ type });
    };
    this.timers.set(type, setTimeout(post, FOLLOWING_MS));
  }

  private async receive(message: ToHost): Promise<void> {
    if (message.type === 'ready') this.show(this.subject, this.target);
    else if (message.type === 'request') await this.answer(message.id, message.method, message.params);
    else if (message.type === 'cancel') this.requests.get(message.id)?.cancel();
    else if (message.type === 'save') await save(this.subject, this.target.view, message.format, message.data);
    else if (message.type === 'copy') await copy(message.text);
    else if (message.type === 'fail') showFailure(message.message);
    else if (message.type === 'mark') {
      this.mark.clear();
      const { range, version, focus } = message;
      if (range && this.grammar) await this.mark.show(this.grammar, range, version, focus);
    } else if (this.picture) {
      const { uri, version } = this.picture;
      if (message.type === 'apply') await apply(uri, version, message.edits);
      // An image has no text to go to.
      else await reveal(uri, message.range, message.focus).catch(() => undefined);
    }
  }

  private async answer(id: number, method: Method, params: { dot?: string }): Promise<void> {
    const request = new vscode.CancellationTokenSource();
    this.requests.set(id, request);
    try {
      const { token } = request;
      const result = await (method === 'layout' ? layOut(params.dot ?? '', token) : this.ask(method, params, token));
      this.post({ type: 'answer', id, result });
    } catch (error) {
      this.post({ type: 'answer', id, error: error instanceof Error ? error.message : String(error) });
    } finally {
      this.requests.delete(id);
      request.dispose();
    }
  }

  private async ask(method: Method, params: object, token: vscode.CancellationToken): Promise<unknown> {
    const [{ connection, diagrams }, subject] = [this.server, this.subject];
    await connection.start();
    // The server knows only open grammars, and a view can outlive its editor.
    if (method === 'preview') diagrams.include(subject);
    else await vscode.workspace.openTextDocument(subject);
    const [uri, position] = [subject.toString(), editorsOf(subject)[0]?.selection.active];
    if (method === 'tablesAsText') {
      return ((await connection.execute({ command: 'vgram.showTables', arguments: [uri] }, token)) as Report).text;
    }
    const versions = new Map(vscode.workspace.textDocuments.map((open) => [open.uri.toString(), open.version]));
    const place = position && { line: position.line, character: position.character };
    const result = await connection.request(`vgram/${method}`, { ...params, uri, position: place }, token);
    if ((method === 'sample' || method === 'preview') && !token.isCancellationRequested) {
      const { path: file, grammar = uri } = result as SampleAnswer;
      const picture = file === undefined ? subject : vscode.Uri.file(path.resolve(file));
      this.picture = { uri: picture, version: versions.get(picture.toString()) };
      this.grammar = grammar.startsWith('std:') ? undefined : vscode.Uri.parse(grammar);
      this.files.watch([picture, this.grammar]);
    }
    return result;
  }
}

function title(subject: vscode.Uri, target: Target): string {
  const file = path.posix.basename(subject.path, '.vgram');
  const titles = { preview: `Preview: ${file}`, rules: `Rules: ${file}`, tables: `Tables: ${file}` };
  return withoutIcons(target.view === 'sample' ? `Sample: ${target.name}` : titles[target.view]);
}

function showFailure(error: unknown): void {
  void vscode.window.showErrorMessage(withoutLinks(error instanceof Error ? error.message : String(error)));
}
