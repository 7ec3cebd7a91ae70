// What the editor shows stays true while files change, move and import one another.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';

import { withVsCode } from './code-server.mjs';
import { open, useTheme, viewShowing } from './views.mjs';

const TOP = `import "parts/words.vgram";

Pair -> Word Word { self.size = twice(2); };

sample "two words" accepts "pictures/two.txt";
`;
const WORDS = 'let twice(n) = 2 * n;\nWord -> "a";\n';
const CHART = `import "steps.vgram";
relation arrow = edge "";
Chart -> Step <arrow> Step;
`;
const STEPS = `terminal box;
relation next = edge "next";
Step -> a:box, b:box { expand next(a, b); };
`;

/** @typedef {import('./workbench.mjs').Workbench} Workbench */

/** @param {string} name @returns {string} */
const fault = (name) => fs.readFileSync(new URL(`../faults/editor/${name}`, import.meta.url), 'utf8');

/** @param {Workbench} code */
async function saveAndCloseAll(code) {
  await code.command('File: Save All Files');
  await code.page.locator('.tab.dirty').first().waitFor({ state: 'detached' });
  await code.command('View: Close All Editors');
  await code.tabs(/./).first().waitFor({ state: 'detached' });
}

/** @param {Workbench} code */
async function loseTheGreenTicks(code) {
  await code.command('Testing: Focus on Test Explorer View');
  await code.test('top.vgram', 'Passed').waitFor();
  await code.expand(code.test('top.vgram'));
  for (const [file, broken, sound] of [
    ['parts/words.vgram', WORDS.replace('"a"', '"b"'), WORDS],
    ['pictures/two.txt', 'a', 'a a'],
  ]) {
    code.write(file, broken);
    await code.test('two words', 'Failed').waitFor();
    code.write(file, sound);
    await code.test('two words', 'Passed').waitFor();
  }
  code.write('parts/words.vgram', 'Word -> ;;');
  await code.test('top.vgram', 'Errored').waitFor();
  assert.equal(await code.test('two words', 'Passed').count(), 0);
  code.write('parts/words.vgram', WORDS);
  await code.test('two words', 'Passed').waitFor();
}

/** VS Code keeps results over a reload, and this grammar is never opened. @param {Workbench} code */
async function loseATickAfterAReload(code) {
  await code.command('Test: Run All Tests');
  await code.test('closed.vgram', 'Passed').waitFor();
  await code.command('View: Toggle Panel Visibility');
  await code.reload();
  await code.goTo(1, 1);
  await code.lens('✓ accepted');
  await code.command('Testing: Focus on Test Explorer View');
  await code.test('closed.vgram').waitFor();
  code.write('closed.txt', 'b');
  await code.test('closed.vgram', 'Failed').waitFor();
}

/** @param {Workbench} code */
async function followAnImportedRule(code) {
  await code.clickLens('✓ accepted');
  const view = await viewShowing(code, 'Attributes of');
  await view.getByRole('treeitem', { name: /^Word/ }).first().dblclick();
  await code.editor.locator('.monaco-editor[data-uri$="/words.vgram"]').waitFor();
  await code.editor.locator('.active-line-number', { hasText: '2' }).waitFor();
  await code.liveValue('Word -> "a"', '2 in the tree');
  assert.equal(await code.editor.locator('.squiggly-warning, .squiggly-inline-unnecessary').count(), 0);

  await open(code, 'steps.vgram');
  await code.squiggle('error').waitFor();
  await code.goTo(3, 10);
  await code.quickFix('self.first = a');
  await code.line('self.first = a').waitFor();
  await code.keyboard.press('Control+S');
  await code.editor.locator('.tab.dirty').waitFor({ state: 'detached' });
}

/** @param {Workbench} code */
async function renameThings(code) {
  await open(code, 'top.vgram');
  await code.renameFile('parts', 'library');
  await code.acceptRefactoring();
  await code.line('import "library/words.vgram";').waitFor();
  await viewShowing(code, '✓ accepted');
  await code.renameFile('pictures', 'samples');
  await code.acceptRefactoring();
  await code.line('accepts "samples/two.txt";').waitFor();
  await code.renameFile('top.vgram', 'pair.vgram');
  await code.editor.locator('.monaco-editor[data-uri$="/pair.vgram"]').waitFor();

  await code.goTo(5, 'sample "two'.length + 1);
  await code.keyboard.type(' short');
  await code.tabs('two short words').waitFor();
  code.write('samples/two.txt', 'a a b');
  await viewShowing(code, 'matches no terminal');
  await saveAndCloseAll(code);
}

/** @param {Workbench} code */
async function saveATemplate(code) {
  await code.command('vgram: New Grammar from Template');
  await code.choose('Shapes joined by arrows');
  await code.clickLens('✓ accepted');
  const view = await viewShowing(code, 'Attributes of');
  await code.goTo(1, 1);
  await code.keyboard.press('Control+S');
  await code.page.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();
  await code.editor.locator('.monaco-editor[data-uri$="/Untitled-1.vgram"]').waitFor();
  await code.goTo(1, 1);
  await code.lens('Show tables');

  await view.getByLabel('Expression').fill('40 + 2');
  await view.locator('.answer', { hasText: '42' }).waitFor();
  assert.equal(await code.tabs(/./).count(), 2);

  // Each view comes back where it was, even after a rename that it has slept through, and none is opened twice.
  await view.getByRole('treeitem', { name: /^Step/ }).first().click();
  await code.clickLens('Show tables');
  await viewShowing(code, 'Prediction');
  await code.tabs('Sample').click();
  await viewShowing(code, 'Attributes of');
  await code.reload();
  await (await viewShowing(code, 'Attributes of')).locator('.answer', { hasText: '42' }).waitFor();
  await view.getByRole('treeitem', { name: /^Step/, selected: true }).waitFor();
  await code.renameFile('Untitled-1.vgram', 'saved.vgram');
  await code.editor.locator('.monaco-editor[data-uri$="/saved.vgram"]').waitFor();
  await code.tabs('Tables').click();
  await viewShowing(code, 'Prediction');
  await code.tabs('Tables: saved').waitFor();
  await code.goTo(1, 1);
  await code.clickLens('✓ accepted');
  await viewShowing(code, 'Attributes of');
  assert.equal(await code.tabs(/./).count(), 3);
  await saveAndCloseAll(code);
}

/** @param {Workbench} code */
async function applyOnce(code) {
  await code.pick('multi.md', 'multi.md');
  await code.goTo(7, 1);
  await code.command('vgram: Preview Diagram with a Grammar');
  const view = await viewShowing(code, 'no arrow leaves "Wait"');
  await view.locator('.object.faulty[data-object="W"]').waitFor();
  await view
    .getByRole('button', { name: /^Apply: make/ })
    .first()
    .dblclick();
  await viewShowing(code, '✓ accepted');
  assert.match(await code.line('B -->|No| W').textContent(), /W\(\[Wait\]\)\s*$/);

  await code.renameFile('multi.md', 'design.md');
  await code.editor.locator('.monaco-editor[data-uri$="/design.md"]').waitFor();
  await code.goTo(15, 1);
  await viewShowing(code, 'Idle');
  assert.equal(await view.getByLabel('Grammar').inputValue(), 'std:state_machine');
  await code.screenshot('states-light');
  await useTheme(code, 'Dark Modern', 'vscode-dark');
  await code.screenshot('states-dark');
}

test('ticks, marks and views follow changes to imports, renames, a first save and a double click', async () => {
  const files = {
    'top.vgram': TOP,
    'parts/words.vgram': WORDS,
    'pictures/two.txt': 'a a',
    'closed.vgram': 'S -> "a";\nsample "one letter" accepts "closed.txt";\n',
    'closed.txt': 'a',
    'chart.vgram': CHART,
    'steps.vgram': STEPS,
    'multi.md': fault('multi.md'),
  };
  await withVsCode({ name: 'files', files }, async (code) => {
    await code.lens('✓ accepted');
    await loseTheGreenTicks(code);
    await loseATickAfterAReload(code);
    await followAnImportedRule(code);
    await renameThings(code);
    await saveATemplate(code);
    await applyOnce(code);
  });
});
