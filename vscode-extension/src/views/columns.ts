// Chooses the editor group in which a view or a text opens, so that it covers nothing that the user is working on.

import * as vscode from 'vscode';

const { One, Two, Three, Four, Five, Six, Seven, Eight, Nine } = vscode.ViewColumn;
const COLUMNS = [One, Two, Three, Four, Five, Six, Seven, Eight, Nine];

function shows(group: vscode.TabGroup, uris: (vscode.Uri | undefined)[]): boolean {
  const input = group.activeTab?.input;
  const hasUri = input instanceof vscode.TabInputText || input instanceof vscode.TabInputCustom;
  return hasUri && uris.some((uri) => uri?.toString() === input.uri.toString());
}

function showsGrammar(group: vscode.TabGroup): boolean {
  const grammars = vscode.window.visibleTextEditors.filter(({ document }) => document.languageId === 'vgram');
  return grammars.some(({ viewColumn }) => viewColumn === group.viewColumn);
}

function showsView(group: vscode.TabGroup): boolean {
  return group.activeTab?.input instanceof vscode.TabInputWebview;
}

/** The column for a view of `subject`: `preferred` if that hides no grammar and not the subject, or else any such. */
export function columnForView(subject: vscode.Uri, preferred: (vscode.ViewColumn | undefined)[]): vscode.ViewColumn {
  const { all } = vscode.window.tabGroups;
  const isFree = (group: vscode.TabGroup): boolean => !showsGrammar(group) && !shows(group, [subject]);
  // A text that the user is reading is no place for a view, unless a view is there already.
  const free = all.filter((group) => isFree(group) && (!group.isActive || showsView(group) || group.tabs.length === 0));
  const chosen = free.find(({ viewColumn }) => preferred.includes(viewColumn)) ?? free.at(-1);
  // `Beside` counts from the active group, and might be the grammar's. The column after the last is a new one.
  return chosen?.viewColumn ?? COLUMNS[all.length] ?? vscode.ViewColumn.Beside;
}

/** The column for a text that a view leads to: where it is in sight, or else one with no view and if possible no grammar. */
export function columnForText(uri: vscode.Uri): vscode.ViewColumn {
  const { all } = vscode.window.tabGroups;
  const withText = all.filter((group) => !showsView(group));
  const wantsGrammar = uri.path.endsWith('.vgram');
  const alike = withText.find((group) => showsGrammar(group) === wantsGrammar);
  return (all.find((group) => shows(group, [uri])) ?? alike ?? withText[0])?.viewColumn ?? vscode.ViewColumn.Beside;
}
