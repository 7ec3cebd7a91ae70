// Takes the user from a view to a place in a text, and makes the view's edits there.
import * as vscode from 'vscode';

import { toRange } from '../samples';
import type { Range, TextEdit } from '../schema';
import { columnForText } from './columns';

export function isSame(one: vscode.Uri, other: vscode.Uri | undefined): boolean {
  return one.toString() === other?.toString();
}

export function editorsOf(uri: vscode.Uri | undefined): vscode.TextEditor[] {
  return vscode.window.visibleTextEditors.filter(({ document }) => isSame(document.uri, uri));
}

export async function reveal(uri: vscode.Uri, range: Range, focus: boolean): Promise<void> {
  const options = { viewColumn: columnForText(uri), preserveFocus: !focus, selection: toRange(range) };
  await vscode.window.showTextDocument(uri, options);
}

/** `version` is the one that the edits were made for, unless the file was not open. */
export async function apply(uri: vscode.Uri, version: number | undefined, edits: TextEdit[]): Promise<void> {
  const document = await vscode.workspace.openTextDocument(uri);
  if (version === undefined ? document.isDirty : document.version !== version) {
    throw new Error('The diagram has changed since this repair was found.');
  }
  const edit = new vscode.WorkspaceEdit();
  for (const { range, text } of edits) edit.replace(uri, toRange(range), text);
  if (edits[0]) await reveal(uri, edits[0].range, false);
  await vscode.workspace.applyEdit(edit);
}

/** The outline round one rule of a grammar. */
export class RuleMark implements vscode.Disposable {
  private readonly decoration = vscode.window.createTextEditorDecorationType({
    backgroundColor: new vscode.ThemeColor('editor.findMatchHighlightBackground'),
    border: '1px solid',
    borderColor: new vscode.ThemeColor('focusBorder'),
    borderRadius: '3px',
    overviewRulerColor: new vscode.ThemeColor('focusBorder'),
  });

  clear(): void {
    for (const editor of vscode.window.visibleTextEditors) editor.setDecorations(this.decoration, []);
  }

  /** Version 0 is that of a file which was read from the disk. The version of an imported file is not known. */
  async show(grammar: vscode.Uri, range: Range, version: number | undefined, focus: boolean): Promise<void> {
    const place = toRange(range);
    const editors = editorsOf(grammar);
    if (focus) editors.push(await vscode.window.showTextDocument(grammar, { viewColumn: columnForText(grammar) }));
    for (const editor of editors) {
      const { isDirty, version: current } = editor.document;
      if (version === 0 ? isDirty : (version ?? current) !== current) continue;
      editor.setDecorations(this.decoration, [place]);
      editor.revealRange(place, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
      if (focus) editor.selection = new vscode.Selection(place.start, place.start);
    }
  }

  dispose(): void {
    this.decoration.dispose();
  }
}
