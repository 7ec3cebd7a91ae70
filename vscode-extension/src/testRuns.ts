// Runs samples from the Test Explorer, with or without coverage, and shows there the runs that began elsewhere.
import * as vscode from 'vscode';
import { LSPErrorCodes, ResponseError } from 'vscode-languageclient/node';

import { toRange, type Samples } from './samples';
import type { Outcome, Sample } from './schema';

/** An id holds the name, which stays while lines move, and a count among the samples of that name. */
export function sampleIds(samples: Sample[]): string[] {
  const seen = new Map<string, number>();
  return samples.map(({ name }) => {
    const earlier = seen.get(name) ?? 0;
    seen.set(name, earlier + 1);
    return JSON.stringify([name, earlier]);
  });
}

function sampleName(item: vscode.TestItem): string {
  return (JSON.parse(item.id) as [string, number])[0];
}

/** Shows the outcomes of runs on save, and from lenses. */
export class RunReporter {
  /** The number of runs of the Test Explorer's own that are under way. Those report for themselves. */
  ownRuns = 0;
  private readonly reported = new WeakMap<vscode.TestItem, string>();

  constructor(private readonly controller: vscode.TestController) {}

  report(parent: vscode.TestItem, items: vscode.TestItem[], samples: Sample[]): void {
    const news = items.flatMap((item, index) => {
      const { status = 'not_run', summary = null } = samples[index] ?? {};
      const isNew = this.reported.get(item) !== `${status} ${summary ?? ''}`;
      this.reported.set(item, `${status} ${summary ?? ''}`);
      return isNew && status !== 'not_run' ? [{ item, status, summary }] : [];
    });
    if (news.length === 0 || this.ownRuns > 0) return;
    const included = news.map(({ item }) => item);
    const request = new vscode.TestRunRequest(included, undefined, undefined, false, true);
    const run = this.controller.createTestRun(request, parent.label, false);
    // A message with no place opens no peek in the editor, where a diagnostic says the same already.
    for (const { item, status, summary } of news) {
      if (status === 'passed') run.passed(item);
      else if (status === 'failed') run.failed(item, new vscode.TestMessage(summary ?? ''));
      else run.errored(item, new vscode.TestMessage(summary ?? ''));
    }
    run.end();
  }

  /** After an edit, even the same outcome is news. */
  forget(parent: vscode.TestItem): void {
    for (const [, item] of parent.children) this.reported.delete(item);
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
