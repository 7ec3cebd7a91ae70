// Tells when a document gets another URI: a file or a folder is renamed, or an untitled text is saved for the first time.

import * as vscode from 'vscode';

import type { Target } from './messages';

/** Saving opens a new document and closes the untitled one, in either order. They come within this time of each other. */
const SAVING_MS = 5000;

/** Gives what a URI has become, which for most is the same one. */
export type Move = (uri: vscode.Uri) => vscode.Uri;

/** A preview names its grammar, which may have moved too. */
export function movedTarget(target: Target, move: Move): Target {
  if (target.view !== 'preview' || target.grammar === undefined) return target;
  const grammar = vscode.Uri.parse(target.grammar);
  return move(grammar) === grammar ? target : { ...target, grammar: move(grammar).toString() };
}

export class Moves implements vscode.Disposable {
  private readonly moved = new vscode.EventEmitter<Move>();
  readonly onDidMove = this.moved.event;
  /** The last text of each untitled document, by its URI. */
  private readonly untitled = new Map<string, string>();
  private readonly subscriptions = vscode.Disposable.from(
    this.moved,
    vscode.workspace.onDidRenameFiles(({ files }) => {
      this.moved.fire((uri) => files.map(({ oldUri, newUri }) => within(uri, oldUri, newUri)).find(Boolean) ?? uri);
    }),
    vscode.workspace.onDidOpenTextDocument(this.noteText.bind(this)),
    vscode.workspace.onDidChangeTextDocument(({ document }) => {
      this.noteText(document);
    }),
    vscode.workspace.onDidCloseTextDocument(this.forgetSoon.bind(this)),
    vscode.workspace.onDidSaveTextDocument(this.followSave.bind(this)),
  );

  constructor() {
    for (const document of vscode.workspace.textDocuments) this.noteText(document);
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  /** An untitled document is emptied as it is saved, so an empty text is not noted. */
  private noteText(document: vscode.TextDocument): void {
    const text = document.isUntitled ? withoutBlanks(document.getText()) : '';
    if (text !== '') this.untitled.set(document.uri.toString(), text);
  }

  private forgetSoon({ uri, isUntitled }: vscode.TextDocument): void {
    if (!isUntitled) return;
    setTimeout(() => {
      const isOpenAgain = vscode.workspace.textDocuments.some((open) => open.uri.toString() === uri.toString());
      if (!isOpenAgain) this.untitled.delete(uri.toString());
    }, SAVING_MS);
  }

  /** Nothing says which untitled document a file was, so it is known by its text. */
  private followSave(saved: vscode.TextDocument): void {
    if (this.untitled.size === 0) return;
    const text = withoutBlanks(saved.getText());
    const [from] = [...this.untitled].find(([, other]) => other === text) ?? [];
    if (from === undefined) return;
    this.untitled.delete(from);
    this.moved.fire((uri) => (uri.toString() === from ? saved.uri : uri));
  }
}

/** Formatting on save may change the blanks. */
function withoutBlanks(text: string): string {
  return text.replace(/\s/g, '');
}

/** Gives the new URI of what is `from` or lies in it. */
function within(uri: vscode.Uri, from: vscode.Uri, to: vscode.Uri): vscode.Uri | undefined {
  const isInside = uri.scheme === from.scheme && `${uri.path}/`.startsWith(`${from.path}/`);
  return isInside ? to.with({ path: to.path + uri.path.slice(from.path.length) }) : undefined;
}
