// The Test Explorer's tree: each grammar of the workspace that has samples, open or not.
import * as path from 'node:path';
import * as vscode from 'vscode';

import type { Connection } from './connection';
import { withoutIcons } from './plainText';
import { toRange, type Samples } from './samples';
import { addRunProfiles, RunReporter, sampleIds } from './testRuns';

const GRAMMARS = '**/*.vgram';
/** Others, such as an old version in a diff, would list their samples twice. */
const SCHEMES = ['file', 'untitled'];

export class TestExplorer implements vscode.Disposable {
  private readonly controller = vscode.tests.createTestController('vgram', 'vgram samples');
  private readonly subscriptions: vscode.Disposable;
  private readonly reporter = new RunReporter(this.controller);
  /** The last listing asked for each grammar, since answers can overtake each other. */
  private readonly latest = new Map<string, symbol>();
  /** The workspace is searched only once somebody looks at the tests. */
  private isWanted = false;

  constructor(
    private readonly connection: Connection,
    private readonly samples: Samples,
  ) {
    this.controller.resolveHandler = this.controller.refreshHandler = () => {
      this.isWanted = true;
      return this.discover();
    };
    addRunProfiles(this.controller, samples, this.reporter);
    const grammars = vscode.workspace.createFileSystemWatcher(GRAMMARS);
    // A folder that is moved or deleted gives one event, and none for the grammars in it.
    const everything = vscode.workspace.createFileSystemWatcher('**', true, true, false);
    const onDisk = async (grammar: vscode.Uri): Promise<void> => {
      // The results of an open grammar follow its text in the editor.
      if (!isOpen(grammar)) this.invalidate(grammar);
      if (this.isWanted && !grammar.path.includes('/node_modules/')) await this.update(grammar);
    };
    this.subscriptions = vscode.Disposable.from(
      this.controller,
      grammars,
      everything,
      grammars.onDidCreate(onDisk),
      grammars.onDidChange(onDisk),
      everything.onDidDelete(async (gone) => {
        const within = this.listed().filter((grammar) => `${grammar.path}/`.startsWith(`${gone.path}/`));
        await Promise.all(within.map((grammar) => this.update(grammar)));
      }),
      samples.onDidChange((grammar) => this.update(grammar)),
      connection.onDidChangePhase(() => this.discover()),
      vscode.workspace.onDidRenameFiles(() => this.discover()),
      vscode.workspace.onDidChangeWorkspaceFolders(() => this.discover()),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (contentChanges.length > 0) this.invalidate(document.uri);
      }),
    );
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private listed(): vscode.Uri[] {
    return [...this.controller.items].flatMap(([, item]) => item.uri ?? []);
  }

  private async discover(): Promise<void> {
    if (!this.isWanted || this.connection.phase !== 'running') return;
    const found = await vscode.workspace.findFiles(GRAMMARS, '**/node_modules/**');
    const all = new Map([...this.listed(), ...found].map((grammar) => [grammar.toString(), grammar]));
    for (const grammar of all.values()) await this.update(grammar);
  }

  private invalidate(grammar: vscode.Uri): void {
    const item = this.controller.items.get(grammar.toString());
    if (!item) return;
    this.controller.invalidateTestResults(item);
    this.reporter.forget(item);
  }

  private async update(grammar: vscode.Uri): Promise<void> {
    if (!SCHEMES.includes(grammar.scheme) || this.connection.phase !== 'running') return;
    const [id, ticket] = [grammar.toString(), Symbol()];
    this.latest.set(id, ticket);
    const belongs = isOpen(grammar) || vscode.workspace.getWorkspaceFolder(grammar) !== undefined;
    const listing = belongs ? await this.samples.list(grammar).catch(() => undefined) : undefined;
    if (this.latest.get(id) !== ticket) return;
    this.latest.delete(id);
    if (!listing?.samples.length) {
      this.controller.items.delete(id);
      return;
    }
    const parent = this.controller.items.get(id) ?? this.addGrammar(grammar);
    const ids = sampleIds(listing.samples);
    const children = listing.samples.map(({ name, range }, index) => {
      const childId = ids[index] ?? name;
      const child =
        parent.children.get(childId) ?? this.controller.createTestItem(childId, withoutIcons(name), grammar);
      child.range = toRange(range);
      return child;
    });
    parent.children.replace(children);
    this.reporter.report(parent, children, listing.samples);
  }

  private addGrammar(grammar: vscode.Uri): vscode.TestItem {
    const { dir, base } = path.parse(vscode.workspace.asRelativePath(grammar));
    const item = this.controller.createTestItem(grammar.toString(), withoutIcons(base), grammar);
    item.description = dir;
    this.controller.items.add(item);
    return item;
  }
}

function isOpen(grammar: vscode.Uri): boolean {
  return vscode.workspace.textDocuments.some(({ uri }) => uri.toString() === grammar.toString());
}
