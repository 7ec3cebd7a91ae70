// The sample view and the tables view. There is at most one of each, and a lens points it at something new.
import * as path from 'node:path';
import * as vscode from 'vscode';

import { withoutIcons } from '../plainText';
import type { Target } from './messages';
import { Panel, type Ask } from './panel';

export class Views implements vscode.Disposable {
  private readonly open = new Map<Target['view'], Panel>();

  constructor(
    private readonly extension: vscode.Uri,
    private readonly ask: Ask,
  ) {}

  /** Opens the view that one of the server's commands stands for, and says whether there is one. */
  openFor(command: string, grammar: vscode.Uri, [name, index = 0]: unknown[]): boolean {
    const [text, number] = [String(name), Number(index)];
    if (command === 'vgram.runSample') this.show(grammar, { view: 'sample', name: text, index: number });
    else if (command === 'vgram.showTables') this.show(grammar, { view: 'tables' });
    else if (command !== 'vgram.showConflict') return false;
    else this.show(grammar, { view: 'tables', conflict: { message: text, index: number } });
    return true;
  }

  dispose(): void {
    for (const { panel } of [...this.open.values()]) panel.dispose();
  }

  private show(grammar: vscode.Uri, target: Target): void {
    const file = path.posix.basename(grammar.path, '.vgram');
    const title = withoutIcons(target.view === 'sample' ? `Sample: ${target.name}` : `Tables: ${file}`);
    const existing = this.open.get(target.view);
    if (existing) {
      existing.panel.title = title;
      existing.show(grammar, target);
      return;
    }
    const folder = vscode.Uri.joinPath(this.extension, 'dist');
    const viewColumn = [...this.open.values()][0]?.panel.viewColumn ?? vscode.ViewColumn.Beside;
    const panel = vscode.window.createWebviewPanel(
      `vgram.${target.view}`,
      title,
      { viewColumn, preserveFocus: true },
      { enableScripts: true, enableForms: false, localResourceRoots: [folder], retainContextWhenHidden: true },
    );
    panel.onDidDispose(() => this.open.delete(target.view));
    this.open.set(target.view, new Panel(panel, folder, this.ask, grammar, target));
  }
}
