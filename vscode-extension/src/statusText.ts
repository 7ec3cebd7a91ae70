import type { Listing } from './schema';

/** The status item's words, such as `chain · 2 passed, 1 failed`, and whether they call for attention. */
export function statusText({ class: grammarClass, notice, samples }: Listing): { text: string; isTrouble: boolean } {
  if (grammarClass === null) return { text: '$(error) grammar has errors', isTrouble: false };
  const amount = (status: string): number => samples.filter((sample) => sample.status === status).length;
  const [passed, notRun] = [amount('passed'), amount('not_run')];
  const failed = samples.length - passed - notRun;
  const tally = Object.entries({ passed, failed, 'not run': notRun })
    .filter(([, count]) => count > 0)
    .map(([words, count]) => `${String(count)} ${words}`);
  const icon = failed > 0 ? 'error' : passed > 0 && notRun === 0 ? 'pass' : 'beaker';
  const engine = notice === null ? '' : ' · $(warning) default engine';
  return { text: `$(${icon}) ${grammarClass} · ${tally.join(', ') || 'no samples'}${engine}`, isTrouble: failed > 0 };
}
