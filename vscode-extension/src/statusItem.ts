// The class and sample results of the grammar in the active editor, in the status bar.
import * as vscode from 'vscode';

import type { Connection } from './connection';
import type { Samples } from './samples';
import { statusText } from './statusText';

export function showStatus(connection: Connection, samples: Samples): vscode.Disposable {
  const item = vscode.window.createStatusBarItem('status', vscode.StatusBarAlignment.Left);
  item.name = 'vgram';
  let latest = 0;

  const show = (text: string, tooltip: string, command: string | undefined, isTrouble: boolean): void => {
    const backgroundColor = isTrouble ? new vscode.ThemeColor('statusBarItem.errorBackground') : undefined;
    Object.assign(item, { text, tooltip, command, backgroundColor });
    item.show();
  };

  const update = async (): Promise<void> => {
    const ticket = ++latest;
    const document = vscode.window.activeTextEditor?.document;
    if (document?.languageId !== 'vgram') {
      item.hide();
    } else if (connection.phase === 'starting') {
      show('$(loading~spin) vgram', 'The server is starting', undefined, false);
    } else if (connection.phase === 'stopped') {
      show('$(debug-disconnect) vgram stopped', 'Restart the server', 'vgram.restartServer', true);
    } else {
      // If this fails, the grammar has just changed or the server has stopped, and either brings another update.
      const listing = await samples.list(document.uri).catch(() => undefined);
      if (!listing || ticket !== latest) return;
      const { text, isTrouble } = statusText(listing);
      if (listing.class === null) {
        show(text, 'Show the problems', 'workbench.actions.view.problems', isTrouble);
      } else {
        const tooltip = [`A grammar of class ${listing.class}. Click to run its samples.`, listing.notice ?? []];
        show(text, tooltip.flat().join('\nNote: '), 'vgram.runSamples', isTrouble);
      }
    }
  };

  return vscode.Disposable.from(
    item,
    connection.onDidChangePhase(update),
    vscode.window.onDidChangeActiveTextEditor(update),
    samples.onDidChange(async (grammar) => {
      if (grammar.toString() === vscode.window.activeTextEditor?.document.uri.toString()) await update();
    }),
  );
}
