import assert from 'node:assert/strict';
import { test } from 'node:test';

import { withVsCode } from './code-server.mjs';
import { viewShowing } from './views.mjs';

const DIFFERENCES = `// Differences, such as 9 - 1 - 2.
terminal digits = re"[0-9]+";

Diff -> a:Diff "-" b:Diff { self.value = a.value - b.value; }
      | Number;
Number -> digits { self.value = num(digits.text); };

sample "one step" accepts text "9 - 1" { check self.value == 8; };

sample "two steps" accepts text "9 - 1 - 2" { check trees == 2; };

sample "no operator" rejects "pictures/two numbers.txt";
`;

test('a conflict is seen and mended, and a failed sample is read', async () => {
  const files = { 'differences.vgram': DIFFERENCES, 'pictures/two numbers.txt': '9 1\n' };
  await withVsCode({ name: 'authoring', files }, async (code) => {
    await code.squiggle('warning').waitFor();
    await code.lens('Run all samples (3 passed)');
    await code.lens('✓ accepted, 2 trees');
    await code.command('View: Toggle Primary Side Bar Visibility');
    await code.command('View: Focus Problems');
    await code.problem('lr_conflict').waitFor();
    await code.screenshot('conflict');

    await code.goTo(4, 'Diff -> a:Diff "-" b:'.length + 1);
    await code.keyboard.press('Control+Delete');
    await code.keyboard.type('Number');
    await code.keyboard.press('Escape');
    await code.page.getByText('No problems have been detected').first().waitFor();
    await code.squiggle('warning').waitFor({ state: 'detached' });
    await code.lens('Run sample');

    await code.keyboard.press('Control+S');
    await code.squiggle('error').waitFor();
    await code.problem('sample_failed').waitFor();
    await code.lens('Run all samples (2 passed, 1 failed)');

    await code.clickLens('✗');
    const result = await viewShowing(code, 'trees == 2 does not hold');
    await result.getByRole('treeitem', { name: 'Diff' }).first().waitFor();
    await code.screenshot('failed-sample');

    await code.clickLens('✓ accepted, 1 tree');
    await viewShowing(code, '= 8');

    await code.clickLens('Show tables');
    await (await viewShowing(code, 'states')).getByRole('columnheader', { name: 'Number' }).waitFor();
    await code.screenshot('tables');

    await code.goTo(1, 1);
    await code.command('vgram: Run All Samples');
    await code.report('2 passed, 1 failed');
  });
});

test('an untitled grammar is typed, and a refused run names its error', async () => {
  await withVsCode({ name: 'untitled', files: { 'a.vgram': 'S -> "a";\n' } }, async (code) => {
    await code.lens('Show tables');
    await code.command('File: New Untitled Text File');
    await code.editor.locator('.tab.active', { hasText: 'Untitled' }).waitFor();
    await code.command('Change Language Mode');
    await code.page.getByPlaceholder('Select Language Mode').fill('vgram');
    await code.choose('(vgram)');
    await code.keyboard.type('S -> Missing; sample "a" accepts text """a""" { check (true');
    await code.line('S -> Missing; sample "a" accepts text """a""" { check (true)}').waitFor();
    await code.keyboard.press('ArrowRight');
    await code.keyboard.type(';};');
    await code.squiggle('error').waitFor();
    await code.clickLens('Run sample');
    await viewShowing(code, /line 1: .*Missing/);

    await code.goTo(1, 1);
    await code.keyboard.press('Control+/');
    await code.line('// S -> Missing').waitFor();
  });
});

test("the server follows its setting, and users' text stays text", async () => {
  const files = { 'labels.vgram': 'S -> "a";\n\nsample "odd" accepts "$(zap)*.txt";\n' };
  await withVsCode({ name: 'setting', files }, async (code) => {
    await code.lens('$(zap)');
    const failed = await code.lens('✗');
    assert.doesNotMatch(await failed.innerHTML(), /codicon|\\/);

    await code.configure({ 'vgram.server.path': 'tools/[click](command:workbench.view.search)' });
    const message = code.notification('server was not found').locator('.notification-list-item-message');
    assert.match(await message.textContent(), /the setting vgram\.server\.path .*grammars.tools.\[click\]/);
    assert.equal(await message.locator('a').count(), 0);
    await code.squiggle('error').waitFor({ state: 'detached' });

    await code.configure({ 'vgram.server.path': process.env.VGRAM_BIN });
    await code.squiggle('error').waitFor();
    await code.clickLens('$(zap)');
    await viewShowing(code, 'no file matches "$(zap)*.txt"');
  });
});
