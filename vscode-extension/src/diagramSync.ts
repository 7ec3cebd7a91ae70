// Tells the server of the open files that may be diagrams, and asks it for their quick fixes.
//
// The client library would offer every feature for any file that it follows, so that vgram would stand as a formatter of
// Markdown and JSON. That is why it follows grammars alone.
import * as vscode from 'vscode';
import {
  CodeActionRequest,
  DidChangeTextDocumentNotification,
  DidCloseTextDocumentNotification,
  DidOpenTextDocumentNotification,
  type LanguageClient,
} from 'vscode-languageclient/node';

import type { Connection } from './connection';

const DIAGRAM = /\.(txt|jsonl?|dot|gv|drawio|dio|xml|svg|bpmn2?|inkml|mmd|mermaid|mdx?|markdown|graphml|excalidraw)$/i;

export class DiagramSync implements vscode.Disposable {
  private readonly sent = new Set<vscode.TextDocument>();
  /** The documents that have been previewed, whatever their names. */
  private readonly included = new Set<string>();
  private readonly subscriptions: vscode.Disposable;

  constructor(private readonly connection: Connection) {
    this.subscriptions = vscode.Disposable.from(
      connection.onDidChangePhase(() => {
        this.sent.clear();
        for (const document of vscode.workspace.textDocuments) this.open(document);
      }),
      vscode.workspace.onDidOpenTextDocument(this.open.bind(this)),
      vscode.workspace.onDidChangeTextDocument((event) => {
        const { document, contentChanges } = event;
        const client = this.clientFor(document);
        if (!client || contentChanges.length === 0) return;
        const params = client.code2ProtocolConverter.asChangeTextDocumentParams(event, document.uri, document.version);
        void client.sendNotification(DidChangeTextDocumentNotification.type, params);
      }),
      vscode.workspace.onDidCloseTextDocument((document) => {
        const params = { textDocument: { uri: document.uri.toString() } };
        void this.clientFor(document)?.sendNotification(DidCloseTextDocumentNotification.type, params);
        this.sent.delete(document);
      }),
      vscode.languages.registerCodeActionsProvider(
        { scheme: 'file' },
        { provideCodeActions: this.quickFixes.bind(this) },
        { providedCodeActionKinds: [vscode.CodeActionKind.QuickFix] },
      ),
    );
  }

  isDiagram(uri: vscode.Uri): boolean {
    const open = vscode.workspace.textDocuments.find((document) => document.uri.toString() === uri.toString());
    const mayBeOne = this.included.has(uri.toString()) || (uri.scheme === 'file' && DIAGRAM.test(uri.path));
    return mayBeOne && open?.languageId !== 'vgram';
  }

  include(uri: vscode.Uri): void {
    this.included.add(uri.toString());
    for (const document of vscode.workspace.textDocuments) this.open(document);
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private clientFor(document: vscode.TextDocument): LanguageClient | undefined {
    return this.sent.has(document) ? this.connection.running : undefined;
  }

  private open(document: vscode.TextDocument): void {
    const client = this.connection.running;
    if (!client || this.sent.has(document) || !this.isDiagram(document.uri)) return;
    this.sent.add(document);
    const params = client.code2ProtocolConverter.asOpenTextDocumentParams(document);
    void client.sendNotification(DidOpenTextDocumentNotification.type, params);
  }

  private async quickFixes(
    document: vscode.TextDocument,
    range: vscode.Range,
    _context: vscode.CodeActionContext,
    token: vscode.CancellationToken,
  ): Promise<(vscode.CodeAction | vscode.Command)[]> {
    const client = this.clientFor(document);
    if (!client || !vscode.languages.getDiagnostics(document.uri).some(({ source }) => source === 'vgram')) return [];
    const [textDocument, context] = [{ uri: document.uri.toString() }, { diagnostics: [] }];
    const params = { textDocument, range: client.code2ProtocolConverter.asRange(range), context };
    // An edit overtakes the request, and brings another.
    const actions = await client.sendRequest(CodeActionRequest.type, params, token).catch(() => null);
    return client.protocol2CodeConverter.asCodeActionResult(actions ?? [], token);
  }
}
