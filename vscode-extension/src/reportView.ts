// The outcome of running all samples, as a read-only document beside the grammar.
import * as path from 'node:path';
import * as vscode from 'vscode';

const SCHEME = 'vgram-report';

export class ReportView implements vscode.TextDocumentContentProvider, vscode.Disposable {
  private readonly texts = new Map<string, string>();
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidChange = this.changed.event;
  private readonly registration = vscode.workspace.registerTextDocumentContentProvider(SCHEME, this);

  provideTextDocumentContent(uri: vscode.Uri): string {
    return this.texts.get(uri.toString()) ?? "Click one of the grammar's lenses to see this again.\n";
  }

  /** Each grammar has one document, which the next report replaces. */
  async show(grammar: vscode.Uri, text: string): Promise<void> {
    const name = `${path.posix.basename(grammar.path, '.vgram')} (result)`;
    const uri = vscode.Uri.from({ scheme: SCHEME, path: `/${name}`, query: grammar.toString() });
    this.texts.set(uri.toString(), text);
    this.changed.fire(uri);
    const opened = await vscode.workspace.openTextDocument(uri);
    const document = await vscode.languages.setTextDocumentLanguage(opened, 'vgram-result');
    const earlier = vscode.window.visibleTextEditors.find((editor) => editor.document.uri.scheme === SCHEME);
    await vscode.window.showTextDocument(document, {
      viewColumn: earlier?.viewColumn ?? vscode.ViewColumn.Beside,
      preserveFocus: true,
      selection: new vscode.Range(0, 0, 0, 0),
    });
  }

  dispose(): void {
    this.registration.dispose();
    this.changed.dispose();
  }
}
