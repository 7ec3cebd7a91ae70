// What the server says of a grammar's samples.
import * as vscode from 'vscode';

import type { Send } from './connection';
import type { Listing, Outcome, Range } from './schema';

export class Samples implements vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  /** A grammar's text or results have changed. */
  readonly onDidChange = this.changed.event;

  constructor(private readonly send: Send) {}

  /** The server publishes diagnostics whenever it has news, even if they are the same as before. */
  notePublished(grammar: vscode.Uri): void {
    this.changed.fire(grammar);
  }

  async list(grammar: vscode.Uri): Promise<Listing> {
    const params = { command: 'vgram.listSamples', arguments: [grammar.toString()] };
    return (await this.send(params)) as Listing;
  }

  async test(
    grammar: vscode.Uri,
    options: { names: string[]; coverage: boolean },
    token?: vscode.CancellationToken,
  ): Promise<Outcome> {
    const params = { command: 'vgram.testSamples', arguments: [grammar.toString(), options] };
    return (await this.send(params, token)) as Outcome;
  }

  dispose(): void {
    this.changed.dispose();
  }
}

export function toRange({ start, end }: Range): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}
