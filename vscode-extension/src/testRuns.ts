// Runs samples from the Test Explorer, with or without coverage, and shows there the runs that began elsewhere.
import * as vscode from 'vscode';
import { LSPErrorCodes, ResponseError } from 'vscode-languageclient/node';

import { toRange, type Samples } from './samples';
import type { Listing, Outcome, Sample } from './schema';

const KEPT_RESULTS = 'keptResults';
const MAX_KEPT_RESULTS = 5000;

/** An id holds the name, which stays while lines move, and a count among the samples of that name. */
export function sampleIds(samples: Sample[]): string[] {
  const seen = new Map<string, number>();
  return samples.map(({ name }) => {
    const earlier = seen.get(name) ?? 0;
    seen.set(name, earlier + 1);
    return JSON.stringify([name, earlier]);
  });
}

export function sampleName(item: vscode.TestItem): string {
  return (JSON.parse(item.id) as [string, number])[0];
}

function keyOf(item: vscode.TestItem): string {
  return `${item.uri?.toString() ?? ''} ${item.id}`;
}

/** What the Test Explorer shows of a sample. */
interface Shown {
  outcome: string;
  /** What the grammar and the pictures were for that outcome. */
  stamp: string | undefined;
}

/** Shows the outcomes of runs on save and from lenses, and takes back those that no longer hold. */
export class RunReporter {
  /** The number of runs of the Test Explorer's own that are under way. Those report for themselves. */
  ownRuns = 0;
  private readonly shown = new WeakMap<vscode.TestItem, Shown>();

  /** The samples whose results VS Code brings back after a reload, whatever has become of their files. */
  private readonly kept: Set<string>;

  constructor(
    private readonly controller: vscode.TestController,
    private readonly storage: vscode.Memento,
  ) {
    this.kept = new Set(storage.get<string[]>(KEPT_RESULTS));
  }

  /** Counts a result from before a reload as outdated. */
  adopt(item: vscode.TestItem): vscode.TestItem {
    if (this.kept.has(keyOf(item))) this.shown.set(item, { outcome: 'run', stamp: undefined });
    return item;
  }

  /** Shows what is new in a listing. `isSaved` tells whether errors in the grammar are more than a passing state of typing. */
  report(parent: vscode.TestItem, items: vscode.TestItem[], listing: Listing, isSaved: boolean): void {
    const isBroken = listing.class === null && isSaved;
    const news = items.flatMap((item, index) => {
      const { status = 'not_run', summary = null } = listing.samples[index] ?? {};
      const stamp = listing.stamps[index];
      const earlier = this.shown.get(item);
      if (status === 'not_run' && (!earlier || (earlier.stamp === stamp && !isBroken))) return [];
      const state = status === 'not_run' && isBroken ? 'broken' : status;
      const outcome = `${state} ${summary ?? ''}`;
      this.shown.set(item, { outcome, stamp: status === 'not_run' ? undefined : stamp });
      return earlier?.outcome === outcome ? [] : [{ item, state, summary }];
    });
    if (news.length === 0 || this.ownRuns > 0) return;
    const included = news.map(({ item }) => item);
    const request = new vscode.TestRunRequest(included, undefined, undefined, false, true);
    const run = this.controller.createTestRun(request, parent.label, false);
    // A message with no place opens no peek in the editor, where a diagnostic says the same already.
    for (const { item, state, summary } of news) {
      if (state === 'passed') run.passed(item);
      else if (state === 'failed') run.failed(item, new vscode.TestMessage(summary ?? ''));
      // An outcome that is merely marked as outdated would keep its tick.
      else if (state === 'not_run') run.skipped(item);
      else run.errored(item, new vscode.TestMessage(summary ?? 'The grammar has errors.'));
    }
    run.end();
  }

  /** Notes what a run of the Test Explorer's own is about to show. */
  noteRun(item: vscode.TestItem, stamp: string | undefined): void {
    this.shown.set(item, { outcome: 'run', stamp });
    if (this.kept.has(keyOf(item))) return;
    this.kept.add(keyOf(item));
    void this.storage.update(KEPT_RESULTS, [...this.kept].slice(-MAX_KEPT_RESULTS));
  }

  hasOutcome(item: vscode.TestItem): boolean {
    return this.shown.has(item);
  }

  /** Whether the sample has had an outcome, but none for the grammar and the pictures as they are now. */
  isOutdated(item: vscode.TestItem, stamp: string | undefined): boolean {
    return this.shown.has(item) && this.shown.get(item)?.stamp !== stamp;
  }
}

export function addRunProfiles(controller: vscode.TestController, samples: Samples, reporter: RunReporter): void {
  const details = new WeakMap<vscode.FileCoverage, vscode.StatementCoverage[]>();

  const start = async (request: vscode.TestRunRequest): Promise<void> => {
    const coverage = request.profile?.kind === vscode.TestRunProfileKind.Coverage;
    const run = controller.createTestRun(request);
    // The request's cancellation reaches this token, but the run can also be cancelled by itself.
    const { token } = run;
    reporter.ownRuns++;
    const chosen = choose(controller, request);
    for (const { items } of chosen) for (const item of items) run.enqueued(item);
    for (const { grammar, items } of chosen) {
      if (token.isCancellationRequested) break;
      for (const item of items) run.started(item);
      try {
        const listing = await samples.list(grammar);
        const ids = sampleIds(listing.samples);
        for (const item of items) reporter.noteRun(item, listing.stamps[ids.indexOf(item.id)]);
        const outcome = await samples.test(grammar, { names: items.map(sampleName), coverage }, token);
        report(run, grammar, items, outcome);
        if (!outcome.rules) continue;
        const rules = outcome.rules.map((rule) => new vscode.StatementCoverage(rule.pictures, toRange(rule.range)));
        const file = vscode.FileCoverage.fromDetails(grammar, rules);
        details.set(file, rules);
        run.addCoverage(file);
      } catch (error) {
        for (const item of items) reportFailure(run, item, error);
      }
    }
    run.end();
    reporter.ownRuns--;
  };

  controller.createRunProfile('Run', vscode.TestRunProfileKind.Run, start, true);
  const profile = controller.createRunProfile('Rule coverage', vscode.TestRunProfileKind.Coverage, start, true);
  profile.loadDetailedCoverage = (_, file) => Promise.resolve(details.get(file) ?? []);
}

function choose(
  controller: vscode.TestController,
  { include, exclude }: vscode.TestRunRequest,
): { grammar: vscode.Uri; items: vscode.TestItem[] }[] {
  const [included, excluded] = [include && new Set(include), new Set(exclude)];
  return [...controller.items].flatMap(([, parent]) => {
    const items = [...parent.children]
      .map(([, item]) => item)
      .filter((item) => !included || included.has(parent) || included.has(item))
      .filter((item) => !excluded.has(parent) && !excluded.has(item));
    return parent.uri && items.length > 0 ? [{ grammar: parent.uri, items }] : [];
  });
}

function report(run: vscode.TestRun, grammar: vscode.Uri, items: vscode.TestItem[], outcome: Outcome): void {
  // The output is a terminal. The server has escaped the control characters in its own text.
  const file = vscode.workspace.asRelativePath(grammar).replace(/\p{Cc}/gu, '\uFFFD');
  run.appendOutput(`${file}: ${outcome.text}\n`.replaceAll('\n', '\r\n'));
  const byId = new Map(sampleIds(outcome.samples).map((id, index) => [id, outcome.samples[index]]));
  for (const item of items) {
    const sample = byId.get(item.id);
    const messages = (sample?.errors ?? []).map(({ message, range }) =>
      Object.assign(new vscode.TestMessage(message), { location: new vscode.Location(grammar, toRange(range)) }),
    );
    if (sample?.status === 'passed') run.passed(item);
    else if (sample?.status === 'failed') run.failed(item, messages);
    else run.errored(item, messages.length > 0 ? messages : new vscode.TestMessage(outcome.summary));
  }
}

function reportFailure(run: vscode.TestRun, item: vscode.TestItem, error: unknown): void {
  const code: unknown = error instanceof ResponseError ? error.code : undefined;
  if (code === LSPErrorCodes.RequestCancelled || code === LSPErrorCodes.ContentModified) run.skipped(item);
  else run.errored(item, new vscode.TestMessage(error instanceof Error ? error.message : String(error)));
}
