// What the server says of a grammar's samples.
import * as vscode from 'vscode';
import type { Range } from 'vscode-languageclient/node';

import type { Send } from './connection';

export interface Sample {
  name: string;
  range: Range;
  status: 'not_run' | 'passed' | 'failed' | 'unreadable' | 'undecided';
  summary: string | null;
  errors?: { range: Range; message: string }[];
}

export interface Listing {
  /** Null if the grammar has errors. */
  class: string | null;
  notice: string | null;
  samples: Sample[];
}

export interface Outcome {
  summary: string;
  text: string;
  samples: Sample[];
  rules?: { range: Range; pictures: number }[];
}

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
    token: vscode.CancellationToken,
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
