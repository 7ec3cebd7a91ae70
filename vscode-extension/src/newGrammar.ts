import * as vscode from 'vscode';

const TEMPLATES = [
  { file: 'graph', label: 'Graph', detail: 'Shapes joined by arrows, as in a flowchart' },
  { file: 'grid', label: 'Grid', detail: 'Symbols beside and below each other, with LR tables' },
  { file: 'layout', label: 'Layout', detail: 'Relations of your own between boxes, as in a formula' },
];

/** Opens a template as an untitled grammar, so that no file is overwritten. Its samples run at once. */
export async function newGrammar(extension: vscode.Uri): Promise<void> {
  const choice = await vscode.window.showQuickPick(TEMPLATES, { placeHolder: 'What do the pictures look like?' });
  if (!choice) return;
  const bytes = await vscode.workspace.fs.readFile(vscode.Uri.joinPath(extension, 'templates', `${choice.file}.vgram`));
  const content = new TextDecoder().decode(bytes);
  await vscode.window.showTextDocument(await vscode.workspace.openTextDocument({ language: 'vgram', content }));
}
