import assert from 'node:assert/strict';
import { test } from 'node:test';

import { withVsCode } from './code-server.mjs';

const SUMS = `// Sums and differences.
terminal digits = re"[0-9]+";

Sum -> Sum "+" Sum
     | Sum "-" Number
     | Number;
Number -> digits;

sample "from files" accepts "pictures/*.txt";
`;
const SEARCH = [...'pqrst'].reduce((test, o) => `any_outside(self, ${o}, ${test})`, 'p.x + q.x + r.x + s.x + t.x < 0');
const ENDLESS = `S -> S "a" | "a" { check !${SEARCH}; };\nsample "endless" accepts text "${'a '.repeat(400)}";\n`;
const UNOPENED = 'S -> "a";\nsample "good" accepts text "a";\nsample "$(zap) <img src=x>" accepts text "b";\n';

test('samples are tested and covered, a conflict is fixed, and a symbol is renamed', async () => {
  const files = { 'sums.vgram': SUMS, 'pictures/1.txt': '1 + 2', 'more/unopened.vgram': UNOPENED };
  await withVsCode({ name: 'workflow', files }, async (code) => {
    await code.status('string · 1 passed').waitFor();
    code.write('pictures/2.txt', '1 +');
    await code.status('string · 1 failed').waitFor();
    code.write('pictures/2.txt', '3');
    await code.lens('✓ accepted, 2 pictures');

    await code.command('Testing: Focus on Test Explorer View');
    await code.test('unopened.vgram').waitFor();
    await code.test('sums.vgram', 'Passed').waitFor();
    await code.command('Test: Run All Tests');
    await code.test('sums.vgram', 'Passed').waitFor();
    await code.test('unopened.vgram', 'Failed').waitFor();
    await code.expand(code.test('unopened.vgram'));
    await code.test('good', 'Passed').waitFor();
    await code.test('$(zap) <img src=x>', 'Failed').waitFor();

    await code.command('Test: Run All Tests with Coverage');
    await code.coverage('sums.vgram').getByText('75').waitFor();
    const [mark, rule] = [await code.uncovered.boundingBox(), await code.line('| Sum "-" Number').boundingBox()];
    assert.equal(mark.y, rule.y);
    await code.screenshot('coverage');

    await code.goTo(4, 'Sum -> Sum "+'.length);
    await code.quickFix('Allow `lr_conflict`');
    await code.line('allow lr_conflict;').waitFor();
    await code.status('string · 1 not run').waitFor();

    await code.goTo(7, 2);
    await code.rename('Term');
    await code.line('Term -> digits').waitFor();
    await code.line('| Sum "-" Term').waitFor();
    await code.keyboard.press('Control+S');
    await code.status('string · 1 passed').waitFor();

    await code.configure({ 'vgram.runOnSave': false });
    await code.status('string · 1 not run').waitFor();
    await code.status('string').click();
    await code.status('string · 1 passed').waitFor();
    await code.command('vgram: Restart Server');
    await code.status('string · 1 not run').waitFor();
  });
});

test('an untrusted workspace cannot choose the server; a run is cancelled; the walkthrough works', async () => {
  const settings = JSON.stringify({ 'vgram.server.path': 'missing', 'vgram.timeLimit': 1000 });
  const files = { 'endless.vgram': ENDLESS, '.vscode/settings.json': settings };
  await withVsCode({ name: 'untrusted', files, trusted: false }, async (code) => {
    await code.status('Restricted Mode').waitFor();
    await code.status('Running samples: 0 of 1 done').click();
    await code.page.getByRole('button', { name: 'Cancel', exact: true }).click();
    await code.status('Running samples').waitFor({ state: 'hidden' });
    await code.status('string · 1 not run').waitFor();
    await code.keyboard.press('Escape');

    await code.command('Welcome: Open Walkthrough');
    await code.choose('Get Started with vgram');
    const start = code.page.getByRole('button', { name: 'New Grammar', exact: true });
    await code.page.frameLocator('iframe.webview').frameLocator('#active-frame').getByText('A grammar for').waitFor();
    await code.screenshot('walkthrough');
    await start.click();
    await code.choose('Shapes joined by arrows');
    await code.status('atomic · 2 passed').waitFor();
    await code.screenshot('template');
  });
});
