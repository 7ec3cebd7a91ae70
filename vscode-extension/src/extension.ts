// A thin client: it starts the server and shows what the server returns. It knows nothing of grammars.
import * as vscode from 'vscode';

import { Connection } from './connection';
import { commandMiddleware } from './commands';
import { lensMiddleware } from './lenses';
import { newGrammar } from './newGrammar';
import { ReportView } from './reportView';
import { Samples } from './samples';
import { showStatus } from './statusItem';
import { TestExplorer } from './testExplorer';
import { Views } from './views';

let connection: Connection | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const reports = new ReportView();
  const log = vscode.window.createOutputChannel('vgram', { log: true });
  const samples = new Samples((params, token) => current.execute(params, token));
  const views = new Views(context.extensionUri, (method, params, token) => current.request(method, params, token));
  const current: Connection = new Connection(context.extensionPath, log, {
    handleDiagnostics(grammar, diagnostics, next) {
      next(grammar, diagnostics);
      samples.notePublished(grammar);
    },
    ...lensMiddleware,
    ...commandMiddleware((params, token) => current.execute(params, token), reports, views),
  });
  connection = current;
  context.subscriptions.push(
    reports,
    views,
    log,
    samples,
    showStatus(current, samples),
    new TestExplorer(current, samples),
    vscode.commands.registerCommand('vgram.restartServer', () => current.restart()),
    vscode.commands.registerCommand('vgram.newGrammar', () => newGrammar(context.extensionUri)),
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
