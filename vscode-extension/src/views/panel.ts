// One view beside the editor: it passes its page's requests on, and tells the page when to ask again.
import * as path from 'node:path';
import * as vscode from 'vscode';

import type { Connection } from '../connection';
import type { DiagramSync } from '../diagramSync';
import { withoutIcons, withoutLinks } from '../plainText';
import type { Answer, Report, SampleAnswer, TextEdit } from '../schema';
import { FileWatcher } from './fileWatcher';
import { layOut } from './layout';
import type { GrammarPlace, Method, Target, ToHost, ToPage } from './messages';
import { movedTarget, type Move } from './moves';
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
  /** The other files of that grammar. */
  private imports: vscode.Uri[] = [];
  /** The editor of the grammar in which the cursor has last moved. */
  private cursorEditor: vscode.TextEditor | undefined;
  private isApplying = false;
  private wasVisible = true;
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
      panel.onDidChangeViewState(() => {
        if (panel.visible && !this.wasVisible) this.post({ type: 'shown' });
        this.wasVisible = panel.visible;
      }),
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

  /** Goes on showing the same, though its files may have other names now. */
  follow(move: Move): void {
    const isMoved = [this.subject, this.grammar].some((uri) => uri && move(uri) !== uri);
    if (isMoved) this.show(move(this.subject), movedTarget(this.target, move));
    else this.postSoon('refresh');
  }

  private followEdit(document: vscode.TextDocument): void {
    if (isSame(document.uri, this.grammar)) this.mark.clear();
    if (this.target.view !== 'tables') {
      // Any grammar may be imported by the one that is shown.
      const isShown = [this.subject, this.picture?.uri].some((uri) => isSame(document.uri, uri));
      if (isShown || document.languageId === 'vgram') this.postSoon('refresh');
    } else if ([this.subject, ...this.imports].some((uri) => isSame(document.uri, uri))) {
      // The page knows only the version of the grammar's own file, and an edit to an import outdates any.
      this.post({ type: 'edited', version: isSame(document.uri, this.subject) ? document.version : Number.MAX_VALUE });
      // A change that leaves nothing to save came from the disk, or undid an edit.
      setTimeout(() => {
        if (!document.isDirty) this.postSoon('refresh');
      }, SETTLING_MS);
    }
  }

  private followCursor(editor: vscode.TextEditor): void {
    const { uri, languageId } = editor.document;
    if (languageId === 'vgram') {
      this.cursorEditor = editor;
      this.postSoon('grammarCursor');
    }
    if (isSame(uri, this.subject)) this.postSoon('cursor');
    else if (this.target.view === 'rules' && languageId === 'vgram') this.show(uri, { view: 'rules' });
  }

  private post(message: ToPage): void {
    if (!this.isClosed) void this.panel.webview.postMessage(message);
  }

  private postSoon(type: 'refresh' | 'cursor' | 'grammarCursor'): void {
    if (this.timers.has(type)) return;
    const post = (): void => {
      this.timers.delete(type);
      if (type !== 'grammarCursor') this.post({ type });
      else if (this.cursorEditor) {
        const { line, character } = this.cursorEditor.selection.active;
        this.post({ type, cursor: { uri: this.cursorEditor.document.uri.toString(), position: { line, character } } });
      }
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
    else if (message.type === 'remember') this.remember(message.target);
    else if (message.type === 'mark') await this.markPlace(message.place, message.version, message.focus);
    else if (message.type === 'apply') await this.apply(message.edits);
    // A mere click opens no text over the grammar, and an image has no text to go to.
    else if (this.picture && (message.focus || editorsOf(this.picture.uri).length > 0)) {
      await reveal(this.picture.uri, message.range, message.focus).catch(() => undefined);
    }
  }

  private remember(target: Target): void {
    this.target = target;
    this.panel.title = title(this.subject, target);
  }

  private async markPlace({ range, location }: GrammarPlace, version: number, focus: boolean): Promise<void> {
    this.mark.clear();
    const file = location && vscode.Uri.parse(location.uri);
    if (file && (focus || editorsOf(file).length > 0)) await this.mark.show(file, location.range, undefined, focus);
    else if (range && this.grammar) await this.mark.show(this.grammar, range, version, focus);
  }

  /** The edits are for one version of the text, which a second click would still find while the first is under way. */
  private async apply(edits: TextEdit[]): Promise<void> {
    if (!this.picture || this.isApplying) return;
    this.isApplying = true;
    try {
      await apply(this.picture.uri, this.picture.version, edits);
    } finally {
      this.isApplying = false;
      this.postSoon('refresh');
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
    const { connection, diagrams } = this.server;
    const { subject } = this;
    await connection.start();
    if (this.target.view === 'preview') diagrams.include(subject);
    await ensureOpen(subject, this.target.view !== 'preview');
    const uri = subject.toString();
    if (method === 'select') return connection.request('vgram/select', { uri, ...params }, token);
    if (method === 'tablesAsText') {
      return ((await connection.execute({ command: 'vgram.showTables', arguments: [uri] }, token)) as Report).text;
    }
    const versions = new Map(vscode.workspace.textDocuments.map((open) => [open.uri.toString(), open.version]));
    const position = editorsOf(subject)[0]?.selection.active;
    const place = position && { line: position.line, character: position.character };
    const result = await connection.request(`vgram/${method}`, { ...params, uri, position: place }, token);
    if (token.isCancellationRequested) return result;
    if (method === 'sample' || method === 'preview') {
      const { path: file, grammar = uri, objects } = result as SampleAnswer;
      const picture = file === undefined ? subject : vscode.Uri.file(path.resolve(file));
      // Only an answer with a drawing has places and edits, so only that says which version they are for.
      if (objects || !this.picture) this.picture = { uri: picture, version: versions.get(picture.toString()) };
      this.grammar = grammar.startsWith('std:') ? undefined : vscode.Uri.parse(grammar);
    }
    this.imports = ((result as Answer).imports ?? []).map((each) => vscode.Uri.parse(each));
    this.files.watch([this.picture?.uri, this.grammar, ...this.imports]);
    return result;
  }
}

/** The server knows only open grammars, and a view can outlive its editor. */
async function ensureOpen(uri: vscode.Uri, isGrammar: boolean): Promise<void> {
  if (vscode.workspace.textDocuments.some((open) => isSame(open.uri, uri))) return;
  // To open an untitled text that has been closed would make a new and empty one.
  if (uri.scheme === 'untitled') throw new Error(`${uri.path} has been closed.`);
  if (isGrammar) await vscode.workspace.openTextDocument(uri);
}

function title(subject: vscode.Uri, target: Target): string {
  const file = path.posix.basename(subject.path, '.vgram');
  const titles = { preview: `Preview: ${file}`, rules: `Rules: ${file}`, tables: `Tables: ${file}` };
  return withoutIcons(target.view === 'sample' ? `Sample: ${target.name ?? ''}` : titles[target.view]);
}

function showFailure(error: unknown): void {
  void vscode.window.showErrorMessage(withoutLinks(error instanceof Error ? error.message : String(error)));
}
