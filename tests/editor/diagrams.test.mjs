import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { setTimeout } from 'node:timers/promises';

import { withVsCode } from './code-server.mjs';
import { copied, open, press, useTheme, viewShowing } from './views.mjs';

const ORDERS = `# Orders

\`\`\`mermaid
flowchart TD
    Start([Start]) --> stock{In stock?}
    stock -->|Yes| Pack --> Ship --> End([End])
    stock -->|No| Reorder --> stock
\`\`\`
`;
const MATHS = 'import "std:maths";\n\nextend Base -> "(" Row ")";\n';

/** @typedef {import('./workbench.mjs').Workbench} Workbench */

/**
 * Saves the view's drawing under the name that is offered.
 * @param {Workbench} code
 * @param {import('playwright-core').FrameLocator} view
 * @param {string} file
 * @returns {Promise<Buffer>}
 */
async function saved(code, view, file) {
  await press(view, `Save as ${path.extname(file).slice(1).toUpperCase()}`);
  await code.page.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();
  const whole = path.join(new URL(code.page.url()).searchParams.get('folder'), file);
  for (let tries = 0; tries < 600 && !fs.statSync(whole, { throwIfNoEntry: false })?.size; tries++)
    await setTimeout(100);
  fs.copyFileSync(whole, path.join(code.output, file));
  return fs.readFileSync(whole);
}

/** @param {Workbench} code */
async function breakAndRepair(code) {
  await code.command('vgram: Preview Diagram with a Grammar');
  const view = await viewShowing(code, '✓ accepted');
  assert.equal(await view.getByLabel('Grammar').inputValue(), 'std:structured_flowchart');

  await code.goTo(7, '    stock -->|No| Reorder'.length + 1);
  await code.keyboard.press('Shift+End');
  await code.keyboard.type(' -->');
  await viewShowing(code, 'this is not valid Mermaid');
  assert.equal(await view.locator('.outdated .object').count(), 6);
  await code.keyboard.type(' Wait');
  await code.keyboard.press('Escape');
  await viewShowing(code, 'no arrow leaves "Wait"');
  await code.squiggle('error').waitFor();
  await viewShowing(code, 'add an arrow from Wait to "In stock?"');
  await code.screenshot('preview-light');

  await code.quickFix('Add an arrow from Wait to "In stock?"');
  await code.line('Wait --> stock').waitFor();
  await code.squiggle('error').waitFor({ state: 'detached' });
  await viewShowing(code, '✓ accepted');
  assert.match(await copied(code, view), /while not \(In stock\?\) do\n +Reorder\n +Wait\n/);

  await view.locator('.object[data-object="Ship"]').click();
  await code.editor.locator('.active-line-number', { hasText: '6' }).waitFor();
  assert.match((await saved(code, view, 'orders-preview.svg')).toString(), /^<svg[^]*>In stock\?</);
  assert.equal((await saved(code, view, 'orders-preview.png')).toString('latin1', 1, 4), 'PNG');
}

/** @param {Workbench} code */
async function reloadAndRepairInTheView(code) {
  await (await viewShowing(code, '✓ accepted')).getByLabel('Grammar').selectOption('std:flowchart');
  await viewShowing(code, 'arrows');
  await code.goTo(8, 1);
  await code.keyboard.press('Control+Shift+K');
  await code.keyboard.press('Control+S');
  await code.editor.locator('.tab.dirty').waitFor({ state: 'detached' });
  await useTheme(code, 'Dark Modern', 'vscode-dark');
  await code.reload();

  const view = await viewShowing(code, 'add an arrow from Wait to End');
  assert.equal(await view.getByLabel('Grammar').inputValue(), 'std:flowchart');
  await code.screenshot('preview-dark');
  await press(view, 'Apply: add an arrow from Wait to End');
  await code.line('Wait --> End').waitFor();
  await viewShowing(code, '✓ accepted');
}

/** @param {Workbench} code */
async function readTheRules(code) {
  code.write('formulas.vgram', MATHS);
  await open(code, 'formulas.vgram');
  await code.lens('Show tables');
  await code.goTo(3, 20);
  await code.command('vgram: Show Rule Diagrams');
  const view = await viewShowing(code, 'n: Row');
  await view.locator('.outline.selected').waitFor();
  await code.screenshot('rules-dark');
  await view.locator('[data-symbol="Radical"]').first().click();
  await viewShowing(code, 'perched');

  await code.goTo(3, 21);
  await code.keyboard.press('F12');
  await code.line('Row -> r:Row, t:Term').waitFor();
  await viewShowing(code, 'before');
  await code.keyboard.type('x');
  await code.page.getByText('read-only').first().waitFor();
  const library = fs.readFileSync(new URL('../../analysis/std/maths.vgram', import.meta.url), 'utf8').split('\n');
  await code.goTo(library.findIndex((line) => line.includes('expand raised(')) + 1, 5);
  await viewShowing(code, 'raised');
  await useTheme(code, 'Light Modern', 'vscode-light');
  await code.screenshot('rules-light');
}

/** @param {Workbench} code */
async function tryAScratchPicture(code) {
  code.write('sums.vgram', 'S -> "1" "+" "2" "!";\n');
  await open(code, 'sums.vgram');
  await code.command('vgram: New Scratch Picture');
  await code.choose('Text');
  await viewShowing(code, '✗ rejected');
  await code.page.locator('.view-line', { hasText: /^1\s\+\s2$/ }).click();
  await code.keyboard.press('End');
  await code.keyboard.type(' !');
  await code.line('S -> "1"').waitFor();
  await viewShowing(code, '✓ accepted');
}

test('a chart in Markdown is broken and repaired, the views follow, and they outlast a reload', async () => {
  const settings = JSON.stringify({ 'vgram.lint': { '**/*.md': 'std:structured_flowchart' } });
  await withVsCode(
    { name: 'diagrams', files: { 'orders.md': ORDERS, '.vscode/settings.json': settings } },
    async (code) => {
      await code.line('flowchart TD').waitFor();
      await code.command('View: Toggle Primary Side Bar Visibility');
      await breakAndRepair(code);
      await reloadAndRepairInTheView(code);
      await readTheRules(code);
      await tryAScratchPicture(code);

      await code.keyboard.press('Control+Shift+X');
      await code.page.locator('.extension-list-item', { hasText: 'vgram' }).click();
      const page = await viewShowing(code, 'Lint diagrams');
      assert.ok(
        (await page
          .locator('img')
          .first()
          .evaluate((image) => image.naturalWidth)) > 1000,
      );
      await code.screenshot('extension');
    },
  );
});
