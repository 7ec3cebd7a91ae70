// A thin client: it starts the server and shows what the server returns. It knows nothing of grammars.
import * as vscode from 'vscode';

import { Connection } from './connection';
import { commandMiddleware } from './commands';
import { lensMiddleware } from './lenses';
import { ReportView } from './reportView';

let connection: Connection | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const reports = new ReportView();
  const log = vscode.window.createOutputChannel('vgram', { log: true });
  const current: Connection = new Connection(context.extensionPath, log, {
    ...lensMiddleware,
    ...commandMiddleware((params, token) => current.execute(params, token), reports),
  });
  connection = current;
  context.subscriptions.push(
    reports,
    log,
    vscode.workspace.onDidGrantWorkspaceTrust(() => current.restart()),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration('vgram.server')) await current.restart();
    }),
  );
  await current.restart();
}

export async function deactivate(): Promise<void> {
  await connection?.stop();
}
