// A thin client: it starts the server and shows what the server returns. It knows nothing of grammars.
import * as vscode from 'vscode';

import { Connection } from './connection';
import { commandMiddleware } from './commands';
import { DiagramSync } from './diagramSync';
import { lensMiddleware } from './lenses';
import { newGrammar } from './newGrammar';
import { registerPreviews } from './previews';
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
  const current: Connection = new Connection(context.extensionPath, log, {
    handleDiagnostics(uri, diagnostics, next) {
      next(uri, diagnostics);
      if (!diagrams.isDiagram(uri)) samples.notePublished(uri);
    },
    ...lensMiddleware,
    ...commandMiddleware(
      (params, token) => current.execute(params, token),
      reports,
      () => views,
    ),
  });
  connection = current;
  const diagrams = new DiagramSync(current);
  const views: Views = new Views(context.extensionUri, { connection: current, diagrams });
  context.subscriptions.push(
    reports,
    views,
    diagrams,
    log,
    samples,
    registerPreviews(views),
    showStatus(current, samples),
    new TestExplorer(current, samples, context.workspaceState),
    vscode.commands.registerCommand('vgram.restartServer', () => current.restart()),
    vscode.commands.registerCommand('vgram.newGrammar', () => newGrammar(context.extensionUri)),
    vscode.workspace.onDidGrantWorkspaceTrust(() => current.restartIfWanted()),
    vscode.workspace.onDidOpenTextDocument(async ({ languageId }) => {
      if (languageId === 'vgram') await current.start();
    }),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration('vgram.server')) await current.restartIfWanted();
      if (change.affectsConfiguration('vgram.lint')) await current.start();
    }),
  );
  if (await needsServer()) await current.start();
}

/** The extension is activated in every window, since only a setting may say that there are diagrams to check. */
async function needsServer(): Promise<boolean> {
  return (
    vscode.workspace.textDocuments.some(({ languageId }) => languageId === 'vgram') ||
    Object.keys(vscode.workspace.getConfiguration('vgram').get<object | null>('lint') ?? {}).length > 0 ||
    (await vscode.workspace.findFiles('**/*.vgram', '**/node_modules/**', 1)).length > 0
  );
}

export async function deactivate(): Promise<void> {
  await connection?.stop();
}
