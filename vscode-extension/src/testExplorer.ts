// The Test Explorer's tree: each grammar of the workspace that has samples, open or not.
import * as path from 'node:path';
import * as vscode from 'vscode';

import type { Connection } from './connection';
import { withoutIcons } from './plainText';
import { toRange, type Samples } from './samples';
import { addRunProfiles, RunReporter, sampleIds, sampleName } from './testRuns';

const GRAMMARS = '**/*.vgram';
/** Others, such as an old version in a diff, would list their samples twice. */
const SCHEMES = ['file', 'untitled'];
/** Changes to files come in bursts, and outcomes are looked at this long after the first of one. */
const SETTLING_MS = 500;

export class TestExplorer implements vscode.Disposable {
  private readonly controller = vscode.tests.createTestController('vgram', 'vgram samples');
  private readonly subscriptions: vscode.Disposable;
  private readonly reporter: RunReporter;
  /** The last listing asked for each grammar, since answers can overtake each other. */
  private readonly latest = new Map<string, symbol>();
  /** The workspace is searched only once somebody looks at the tests. */
  private isWanted = false;
  private review: NodeJS.Timeout | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly samples: Samples,
    storage: vscode.Memento,
  ) {
    this.reporter = new RunReporter(this.controller, storage);
    this.controller.resolveHandler = this.controller.refreshHandler = () => {
      this.isWanted = true;
      return this.discover();
    };
    addRunProfiles(this.controller, samples, this.reporter);
    const grammars = vscode.workspace.createFileSystemWatcher(GRAMMARS);
    // A folder that is moved or deleted gives one event, and none for the grammars in it.
    const everything = vscode.workspace.createFileSystemWatcher('**');
    const onDisk = async (grammar: vscode.Uri): Promise<void> => {
      if (this.isWanted && !grammar.path.includes('/node_modules/')) await this.update(grammar);
    };
    this.subscriptions = vscode.Disposable.from(
      this.controller,
      grammars,
      everything,
      grammars.onDidCreate(onDisk),
      grammars.onDidChange(onDisk),
      // Any file may be an import or a picture of a grammar that is not open, of which the server has no news.
      ...[
        everything.onDidCreate,
        everything.onDidChange,
        everything.onDidDelete,
        vscode.workspace.onDidSaveTextDocument,
      ].map((event) => event(this.reviewSoon.bind(this))),
      everything.onDidDelete(async (gone) => {
        const within = this.listed().filter((grammar) => `${grammar.path}/`.startsWith(`${gone.path}/`));
        await Promise.all(within.map((grammar) => this.update(grammar)));
      }),
      samples.onDidChange((grammar) => this.update(grammar)),
      connection.onDidChangePhase(() => this.discover()),
      vscode.workspace.onDidRenameFiles(() => this.discover()),
      vscode.workspace.onDidChangeWorkspaceFolders(() => this.discover()),
    );
  }

  dispose(): void {
    clearTimeout(this.review);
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

  /** Lists again each grammar that has outcomes, which takes back those that no longer hold. */
  private reviewSoon(): void {
    const review = async (): Promise<void> => {
      this.review = undefined;
      for (const [, { uri, children }] of [...this.controller.items]) {
        if (uri && [...children].some(([, item]) => this.reporter.hasOutcome(item))) await this.update(uri);
      }
    };
    this.review ??= setTimeout(() => void review(), SETTLING_MS);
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
        parent.children.get(childId) ??
        this.reporter.adopt(this.controller.createTestItem(childId, withoutIcons(name), grammar));
      child.range = toRange(range);
      return child;
    });
    parent.children.replace(children);
    const outdated = children.filter((item, index) => this.reporter.isOutdated(item, listing.stamps[index]));
    const isSaved = !vscode.workspace.textDocuments.some(
      ({ languageId, isDirty }) => languageId === 'vgram' && isDirty,
    );
    this.reporter.report(parent, children, listing, isSaved);
    // The server runs the samples of an open grammar by itself.
    const runsOnSave = vscode.workspace.getConfiguration('vgram').get<boolean>('runOnSave') !== false;
    if (outdated.length === 0 || listing.class === null || !isSaved || !runsOnSave || isOpen(grammar)) return;
    this.latest.set(id, ticket);
    const outcome = await this.samples
      .test(grammar, { names: outdated.map(sampleName), coverage: false })
      .catch(() => undefined);
    if (outcome && this.latest.get(id) === ticket)
      this.reporter.report(parent, children, { ...listing, samples: outcome.samples }, true);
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
