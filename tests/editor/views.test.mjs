import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';

import { withVsCode } from './code-server.mjs';
import { copied, open, press, useTheme, viewShowing } from './views.mjs';

const HOSTILE = '<img src=x onerror=alert(1)>';
const DIFFERENCES = `// Differences, which can be read in several ways.
terminal number = re"[0-9]+";

E -> l:E "-" r:E { self.value = l.value - r.value; }
   | number { self.value = num(number.text); };

sample "a chain" accepts text "9 - 4 - 2 - 1";

sample "odd label" rejects "odd.json";
`;
const ODD = JSON.stringify({ objects: ['9', '-', '4', HOSTILE].map((kind, x) => ({ kind, x: 2 * x, y: 0 })) });
const DEEP = 'S -> "a" S | "a";\n\nsample "deep" accepts "deep.txt";\n';
const WIDE = `S -> ${Array.from({ length: 400 }, (_, index) => `"a${index}" "b${index}"`).join('\n   | ')};\n`;

/** @param {string} file @returns {string} */
const example = (file) => fs.readFileSync(new URL(`../../examples/${file}`, import.meta.url), 'utf8');

/** @param {import('./workbench.mjs').Workbench} code */
async function stepThroughASample(code) {
  await code.clickLens('✓ accepted, 5 trees');
  const view = await viewShowing(code, 'Tree 1 of 5');
  const tree = view.getByRole('tree', { name: 'Tree' });
  const first = await tree.innerText();
  await press(view, 'Next tree');
  await viewShowing(code, 'Tree 2 of 5');
  assert.notEqual(await tree.innerText(), first);

  await tree.press('Home');
  await view.locator('.outline.selected').waitFor();
  assert.equal(await view.locator('.object.selected').count(), 7);
  await code.editor.locator('.view-overlays [class*=TextEditorDecorationType]').first().waitFor({ state: 'attached' });
  await view.locator('.object[data-object="5"]').click();
  await tree.getByRole('treeitem', { name: '"2" (id 5)', selected: true }).waitFor();

  const picture = view.locator('svg.vgram');
  const fitted = (await picture.boundingBox()).width;
  await code.keyboard.press('+');
  assert.ok((await picture.boundingBox()).width > fitted);
  await code.keyboard.press('0');

  await view.getByLabel('Engine').selectOption('earley');
  await press(view, 'Trace');
  await viewShowing(code, /Step 1 of/);
  await view.locator('.object[data-object="3"]').click();
  await view.locator('.object.start[data-object="3"]').waitFor();
  await viewShowing(code, /Step 1 of/);
  await view.getByRole('slider').fill('30');
  await viewShowing(code, /Step 30 of/);
  await view.locator('.object.covered').first().waitFor();
  await code.screenshot('trace-light');

  await code.goTo(7, 'sample "a chain" accepts text "'.length + 1);
  await code.keyboard.type('7 - ');
  await code.keyboard.press('Escape');
  await viewShowing(code, 'Tree 2 of 14');
  await code.keyboard.press('Control+S');
}

/** @param {import('./workbench.mjs').Workbench} code */
async function readARejection(code) {
  await code.clickLens('✓ rejected');
  const view = await viewShowing(code, HOSTILE);
  assert.match(await view.locator('.object.faulty').textContent(), /<img src=x onerror/);
  assert.equal(await view.locator('img').count(), 0);
  const policy = await view.locator('meta[http-equiv="Content-Security-Policy"]').getAttribute('content');
  assert.match(policy, /^default-src 'none'/);
  assert.doesNotMatch(policy, /unsafe|http/);
  await code.screenshot('rejection-light');

  const file = path.join(new URL(code.page.url()).searchParams.get('folder'), 'odd.json');
  fs.writeFileSync(file, '{"objects": [{"kind": "seven"}]}');
  await viewShowing(code, '"seven" (id 1) matches no terminal');
}

/** @param {import('./workbench.mjs').Workbench} code */
async function readTheTables(code) {
  await code.clickLens('Show conflict');
  const view = await viewShowing(code, 'the grammar is ambiguous');
  assert.equal(await view.locator('svg.derivation').count(), 2);
  await code.screenshot('conflict-light');
  await code.goTo(1, 1);
  await code.keyboard.type(' ');
  await viewShowing(code, 'The grammar has changed');
  await code.keyboard.press('Control+S');
  await view.getByText('The grammar has changed').waitFor({ state: 'hidden' });
  await useTheme(code, 'Dark Modern', 'vscode-dark');
  await code.screenshot('conflict-dark');

  await view.getByRole('tab', { name: 'Forward' }).click();
  await view.locator('.cell.conflict', { hasText: /s\d+\/r1/ }).click();
  await view.locator('.detail .failed').waitFor();
  assert.match(await copied(code, view), /s\d+\/r1/);
  await code.screenshot('table-dark');
  await press(view, 'Automaton');
  await view.locator('.node.conflict.selected').waitFor();
  await code.screenshot('automaton-dark');
  await press(view, 'Automaton');
  await view.getByRole('tab', { name: 'Joint graphs' }).click();
  await view.locator('.node', { hasText: /R\d/ }).first().waitFor();
  await code.screenshot('joint-dark');
  await code.keyboard.press('ArrowRight');
  await viewShowing(code, 'any start');
}

/** @param {import('./workbench.mjs').Workbench} code */
async function reachTheEndOfLargeThings(code) {
  await open(code, 'wide.vgram');
  await code.clickLens('Show tables');
  const tables = await viewShowing(code, '802 states');
  await tables.getByRole('grid').press('End');
  await tables.getByRole('gridcell', { name: '801', exact: true }).waitFor();
  assert.ok((await tables.getByRole('gridcell').count()) < 2000);
  await press(tables, 'Automaton');
  await tables.locator('.node.selected', { hasText: 'I801' }).waitFor();

  await open(code, 'deep.vgram');
  await code.clickLens('✓ accepted');
  const sample = await viewShowing(code, 'too large to draw');
  await sample.getByRole('tree', { name: 'Tree' }).press('End');
  await sample.getByRole('treeitem', { name: 'first = "a" (id 100000)', selected: true }).waitFor();
  await code.screenshot('deep-dark');
}

test('the sample view and the tables view, in light, dark and high-contrast themes', async () => {
  const files = {
    'differences.vgram': DIFFERENCES,
    'odd.json': ODD,
    'wide.vgram': WIDE,
    'deep.vgram': DEEP,
    'deep.txt': 'a '.repeat(100_000),
    'flowchart.vgram':
      'sample "a game" accepts "game.drawio";\n' +
      example('../analysis/std/structured_flowchart.vgram').replace(/^import "structured_flowchart[^]*/m, '') +
      example('../analysis/std/structured_flowchart/pseudocode.vgram').replace(/^import .*/m, ''),
    'game.drawio': example('pictures/guessing_game.drawio'),
  };
  await withVsCode({ name: 'views', files }, async (code) => {
    await code.lens('Run all samples (2 passed)');
    await code.command('View: Toggle Primary Side Bar Visibility');
    await stepThroughASample(code);
    await readARejection(code);
    await readTheTables(code);
    await reachTheEndOfLargeThings(code);

    await open(code, 'flowchart.vgram');
    await code.clickLens('✓ accepted');
    const view = await viewShowing(code, 'pseudocode');
    await view.getByRole('treeitem', { name: 'pseudocode' }).click();
    assert.match(await view.locator('.full-value').innerText(), /^begin\n/);
    await view
      .locator('.outline .label', { hasText: /\bLoop$/ })
      .last()
      .click();
    await view.getByRole('treeitem', { selected: true }).first().waitFor();
    await code.screenshot('sample-dark');
    await useTheme(code, 'Light Modern', 'vscode-light');
    await code.screenshot('sample-light');
    await useTheme(code, 'Dark High Contrast', 'vscode-high-contrast');
    await code.screenshot('sample-high-contrast');
  });
});
