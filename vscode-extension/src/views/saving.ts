// Saves a view's drawing, and copies its result.
import * as path from 'node:path';
import * as vscode from 'vscode';

/** The file is offered beside `subject`. Its name does not end as that of a diagram with a picture of itself does. */
export async function save(subject: vscode.Uri, view: string, format: 'svg' | 'png', data: string): Promise<void> {
  const folder =
    subject.scheme === 'untitled' ? vscode.workspace.workspaceFolders?.[0]?.uri : vscode.Uri.joinPath(subject, '..');
  const name = `${path.posix.basename(subject.path).split('.')[0] ?? ''}-${view}.${format}`;
  const file = await vscode.window.showSaveDialog({
    defaultUri: folder && vscode.Uri.joinPath(folder, name),
    filters: { [format.toUpperCase()]: [format] },
  });
  if (file) await vscode.workspace.fs.writeFile(file, Buffer.from(data, format === 'png' ? 'base64' : 'utf8'));
}

export async function copy(text: string): Promise<void> {
  await vscode.env.clipboard.writeText(text);
  vscode.window.setStatusBarMessage('Copied', 3000);
}
