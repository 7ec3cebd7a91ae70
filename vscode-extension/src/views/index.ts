// The views. There is at most one of each, and a lens or a command points it at something new.
import * as vscode from 'vscode';

import { columnForView } from './columns';
import type { Saved, Target } from './messages';
import { movedTarget, Moves, type Move } from './moves';
import { Panel, type Server } from './panel';

const KINDS: Target['view'][] = ['sample', 'preview', 'rules', 'tables'];

export class Views implements vscode.Disposable {
  private readonly open = new Map<Target['view'], Panel>();
  private readonly folder: vscode.Uri;
  private readonly moves = new Moves();
  /** All the moves so far, for a view that has been out of sight since a reload. */
  private sinceReload: Move = (uri) => uri;
  private readonly serializers: vscode.Disposable[];

  constructor(
    extension: vscode.Uri,
    private readonly server: Server,
  ) {
    this.folder = vscode.Uri.joinPath(extension, 'dist');
    const deserializeWebviewPanel = (panel: vscode.WebviewPanel, saved: Saved | undefined): Promise<void> => {
      // A view that was out of sight comes back late, when another may have taken its place.
      if (!saved || this.open.has(saved.target.view)) panel.dispose();
      else
        this.adopt(panel, this.sinceReload(vscode.Uri.parse(saved.uri)), movedTarget(saved.target, this.sinceReload));
      return Promise.resolve();
    };
    this.serializers = KINDS.map((kind) =>
      vscode.window.registerWebviewPanelSerializer(`vgram.${kind}`, { deserializeWebviewPanel }),
    );
    this.moves.onDidMove((move) => {
      const earlier = this.sinceReload;
      this.sinceReload = (uri) => move(earlier(uri));
      for (const panel of this.open.values()) panel.follow(move);
    });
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
    const others = [...this.open.values()].map(({ panel }) => panel.viewColumn);
    if (existing) {
      existing.show(uri, target);
      existing.panel.reveal(columnForView(uri, [existing.panel.viewColumn]), true);
      return;
    }
    // After a reload, a view that is out of sight has a tab and no panel yet. The new one takes its place.
    const dormant = vscode.window.tabGroups.all.flatMap(({ tabs }) => tabs).filter((tab) => isTabOf(tab, target.view));
    const viewColumn = columnForView(uri, [...dormant.map(({ group }) => group.viewColumn), ...others]);
    const place = { viewColumn, preserveFocus: true };
    const panel = vscode.window.createWebviewPanel(`vgram.${target.view}`, '', place, {
      retainContextWhenHidden: true,
    });
    this.adopt(panel, uri, target);
    if (dormant.length > 0) void vscode.window.tabGroups.close(dormant, true);
  }

  /** The views stay open, so that VS Code can bring them back after a reload. */
  dispose(): void {
    this.moves.dispose();
    for (const serializer of this.serializers) serializer.dispose();
  }

  private adopt(panel: vscode.WebviewPanel, uri: vscode.Uri, target: Target): void {
    panel.webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [this.folder] };
    panel.onDidDispose(() => this.open.delete(target.view));
    this.open.set(target.view, new Panel(panel, this.folder, this.server, uri, target));
  }
}

/** VS Code puts a prefix of its own before the type of a view. */
function isTabOf({ input }: vscode.Tab, view: Target['view']): boolean {
  return input instanceof vscode.TabInputWebview && input.viewType.endsWith(`vgram.${view}`);
}
