// The views. There is at most one of each, and a lens or a command points it at something new.
import * as vscode from 'vscode';

import type { Saved, Target } from './messages';
import { Panel, type Server } from './panel';

const KINDS: Target['view'][] = ['sample', 'preview', 'rules', 'tables'];

export class Views implements vscode.Disposable {
  private readonly open = new Map<Target['view'], Panel>();
  private readonly folder: vscode.Uri;
  private readonly serializers: vscode.Disposable[];

  constructor(
    extension: vscode.Uri,
    private readonly server: Server,
  ) {
    this.folder = vscode.Uri.joinPath(extension, 'dist');
    const deserializeWebviewPanel = (panel: vscode.WebviewPanel, saved: Saved | undefined): Promise<void> => {
      // A view that was out of sight comes back late, when another may have taken its place.
      if (!saved || this.open.has(saved.target.view)) panel.dispose();
      else this.adopt(panel, vscode.Uri.parse(saved.uri), saved.target);
      return Promise.resolve();
    };
    this.serializers = KINDS.map((kind) =>
      vscode.window.registerWebviewPanelSerializer(`vgram.${kind}`, { deserializeWebviewPanel }),
    );
  }

  /** Opens the view that one of the server's commands stands for, and says whether there is one. */
  openFor(command: string, grammar: vscode.Uri, [name, index = 0]: unknown[]): boolean {
    const [text, number] = [String(name), Number(index)];
    if (command === 'vgram.runSample') this.show(grammar, { view: 'sample', name: text, index: number });
    else if (command === 'vgram.showTables') this.show(grammar, { view: 'tables' });
    else if (command !== 'vgram.showConflict') return false;
    else this.show(grammar, { view: 'tables', conflict: { message: text, index: number } });
    return true;
  }

  show(uri: vscode.Uri, target: Target): void {
    const existing = this.open.get(target.view);
    if (existing) {
      existing.show(uri, target);
      existing.panel.reveal(undefined, true);
      return;
    }
    const viewColumn = [...this.open.values()][0]?.panel.viewColumn ?? vscode.ViewColumn.Beside;
    const [place, options] = [{ viewColumn, preserveFocus: true }, { retainContextWhenHidden: true }];
    this.adopt(vscode.window.createWebviewPanel(`vgram.${target.view}`, '', place, options), uri, target);
  }

  /** The views stay open, so that VS Code can bring them back after a reload. */
  dispose(): void {
    for (const serializer of this.serializers) serializer.dispose();
  }

  private adopt(panel: vscode.WebviewPanel, uri: vscode.Uri, target: Target): void {
    panel.webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [this.folder] };
    panel.onDidDispose(() => this.open.delete(target.view));
    this.open.set(target.view, new Panel(panel, this.folder, this.server, uri, target));
  }
}
