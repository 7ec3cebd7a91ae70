// The server's commands, from a lens or the palette: sends them, and shows what comes back.
import * as vscode from 'vscode';
import { LSPErrorCodes, ResponseError, type ExecuteCommandParams, type Middleware } from 'vscode-languageclient/node';

import { withoutLinks } from './plainText';
import type { ReportKind, ReportView } from './reportView';

type Send = (params: ExecuteCommandParams, token: vscode.CancellationToken) => Promise<unknown>;

interface Report {
  ok: boolean;
  summary: string;
  text: string;
}

const REPORTS: Partial<Record<string, { kind: ReportKind; progress: string }>> = {
  'vgram.runSample': { kind: 'result', progress: 'Running the sample' },
  'vgram.runSamples': { kind: 'result', progress: 'Running the samples' },
  'vgram.showTables': { kind: 'tables', progress: 'Building the tables' },
};

export function commandMiddleware(send: Send, reports: ReportView): Middleware {
  return {
    async executeCommand(command, given: unknown[], next): Promise<unknown> {
      const view = REPORTS[command];
      if (!view) return next(command, given);
      // A lens gives the grammar as a string, a menu as a Uri, and the palette not at all.
      const [first = vscode.window.activeTextEditor?.document.uri, ...rest] = given;
      const grammar = typeof first === 'string' ? vscode.Uri.parse(first) : first;
      if (!(grammar instanceof vscode.Uri)) return vscode.window.showErrorMessage('Open a vgram grammar first.');
      try {
        const report = (await vscode.window.withProgress(
          { location: vscode.ProgressLocation.Window, title: view.progress },
          (_, token) => send({ command, arguments: [grammar.toString(), ...rest] }, token),
        )) as Report;
        await reports.show(grammar, view.kind, report.text);
        return report;
      } catch (error) {
        showFailure(error);
        return undefined;
      }
    },
  };
}

function showFailure(error: unknown): void {
  const code: unknown = error instanceof ResponseError ? error.code : undefined;
  if (code === LSPErrorCodes.ContentModified) {
    vscode.window.setStatusBarMessage('The run was stopped, because the grammar changed', 5000);
  } else if (code !== LSPErrorCodes.RequestCancelled) {
    void vscode.window.showErrorMessage(withoutLinks(error instanceof Error ? error.message : String(error)));
  }
}
