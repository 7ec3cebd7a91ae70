import assert from 'node:assert/strict';
import { test } from 'node:test';

import type { Sample } from '../src/schema';
import { statusText } from '../src/statusText';

function shown(statuses: Sample['status'][], notice: string | null = null): string {
  const start = { line: 0, character: 0 };
  const samples = statuses.map((status) => ({ name: '', range: { start, end: start }, status, summary: null }));
  return statusText({ class: 'chain', notice, stamps: [], samples }).text;
}

test('a grammar passes only once all its samples have', () => {
  assert.equal(shown(['passed', 'passed']), '$(pass) chain · 2 passed');
  assert.equal(shown(['passed', 'not_run']), '$(beaker) chain · 1 passed, 1 not run');
  assert.equal(shown(['passed', 'undecided', 'unreadable']), '$(error) chain · 1 passed, 2 failed');
  assert.equal(shown([]), '$(beaker) chain · no samples');
});

test('an engine that gave way is shown', () => {
  assert.match(shown(['passed'], 'lr does not apply'), /default engine$/);
});
