// Tells when one of a few files changes on disk, wherever they are.
import * as path from 'node:path';
import * as vscode from 'vscode';

export class FileWatcher implements vscode.Disposable {
  private readonly watchers = new Map<string, vscode.Disposable>();

  constructor(private readonly changed: () => void) {}

  watch(uris: (vscode.Uri | undefined)[]): void {
    const files = new Set(uris.flatMap((uri) => (uri?.scheme === 'file' ? [uri.fsPath] : [])));
    for (const [file, watcher] of this.watchers) {
      if (files.delete(file)) continue;
      watcher.dispose();
      this.watchers.delete(file);
    }
    for (const file of files) {
      // The whole folder, since a file's name may read as a pattern.
      const folder = new vscode.RelativePattern(vscode.Uri.file(path.dirname(file)), '*');
      const watcher = vscode.workspace.createFileSystemWatcher(folder);
      for (const event of [watcher.onDidChange, watcher.onDidCreate, watcher.onDidDelete]) {
        event(({ fsPath }) => {
          if (path.basename(fsPath) === path.basename(file)) this.changed();
        });
      }
      this.watchers.set(file, watcher);
    }
  }

  dispose(): void {
    this.watch([]);
  }
}
