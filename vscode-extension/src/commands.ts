// The server's commands, from a lens or the palette: sends them, and shows what comes back.
import * as vscode from 'vscode';
import { LSPErrorCodes, ResponseError, type Middleware } from 'vscode-languageclient/node';

import type { Send } from './connection';
import { withoutLinks } from './plainText';
import type { ReportView } from './reportView';
import type { Report } from './schema';
import type { Views } from './views';

const COMMANDS = ['vgram.runSample', 'vgram.runSamples', 'vgram.showTables', 'vgram.showConflict'];

export function commandMiddleware(send: Send, reports: ReportView, views: () => Views): Middleware {
  return {
    async executeCommand(command, given: unknown[], next): Promise<unknown> {
      if (!COMMANDS.includes(command)) return next(command, given);
      // A lens gives the grammar as a string, a menu as a Uri, and the palette not at all.
      const [first = vscode.window.activeTextEditor?.document.uri, ...rest] = given;
      const grammar = typeof first === 'string' ? vscode.Uri.parse(first) : first;
      if (!(grammar instanceof vscode.Uri)) return vscode.window.showErrorMessage('Open a vgram grammar first.');
      const hasView = views().openFor(command, grammar, rest);
      // A sample is also run as in any editor, so that its lens and its marks agree with the view.
      if (hasView && command !== 'vgram.runSample') return undefined;
      try {
        const report = (await send({ command, arguments: [grammar.toString(), ...rest] })) as Report;
        if (!hasView) await reports.show(grammar, report.text);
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
    vscode.window.setStatusBarMessage('The run was stopped, because the grammar changed or was closed', 5000);
  } else if (code !== LSPErrorCodes.RequestCancelled) {
    void vscode.window.showErrorMessage(withoutLinks(error instanceof Error ? error.message : String(error)));
  }
}
