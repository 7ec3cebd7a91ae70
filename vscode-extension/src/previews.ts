// The commands that open a preview, or the diagrams of a grammar's rules.
import * as vscode from 'vscode';

import type { Views } from './views';

const SCRATCH_PICTURES = [
  { label: 'Mermaid', content: 'flowchart TD\n    Start --> work[Do the work] --> End\n' },
  { label: 'DOT', content: 'digraph {\n    a -> b\n}\n' },
  { label: 'Text', content: '1 + 2\n' },
  { label: 'JSON', content: '{"objects": [\n    {"kind": "a", "x": 0, "y": 0}\n]}\n' },
];

export function registerPreviews(views: Views): vscode.Disposable {
  return vscode.Disposable.from(
    vscode.commands.registerCommand('vgram.preview', async (given: unknown) => {
      const uri = given instanceof vscode.Uri ? given : activeFile();
      if (uri && !uri.path.endsWith('.vgram')) views.show(uri, { view: 'preview' });
      else await newScratchPicture(views);
    }),
    vscode.commands.registerCommand('vgram.newScratchPicture', () => newScratchPicture(views)),
    vscode.commands.registerCommand('vgram.showRules', () => {
      const grammar = activeGrammar();
      if (grammar) views.show(grammar, { view: 'rules' });
      else void vscode.window.showErrorMessage('Open a vgram grammar first.');
    }),
  );
}

/** A diagram may be open in an editor of its own, such as that of draw.io. */
function activeFile(): vscode.Uri | undefined {
  const input = vscode.window.tabGroups.activeTabGroup.activeTab?.input;
  return input instanceof vscode.TabInputCustom || input instanceof vscode.TabInputText ? input.uri : undefined;
}

function activeGrammar(): vscode.Uri | undefined {
  const document = vscode.window.activeTextEditor?.document;
  return document?.languageId === 'vgram' ? document.uri : undefined;
}

async function newScratchPicture(views: Views): Promise<void> {
  const grammar = activeGrammar()?.toString();
  const choice = await vscode.window.showQuickPick(SCRATCH_PICTURES, { placeHolder: 'The format of the picture' });
  if (!choice) return;
  const document = await vscode.workspace.openTextDocument({ language: 'plaintext', content: choice.content });
  // The picture goes under the grammar, so that both stay in sight beside the preview.
  if (grammar !== undefined) await vscode.commands.executeCommand('workbench.action.newGroupBelow');
  await vscode.window.showTextDocument(document);
  views.show(document.uri, { view: 'preview', grammar });
}
