// Live values, and the view's explanations, on the grammars of the tutorial.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';

import { withVsCode } from './code-server.mjs';
import { open, useTheme, viewShowing } from './views.mjs';

const TUTORIAL = fs.readFileSync(new URL('../../docs/tutorial.md', import.meta.url), 'utf8');
const LAYERED = `through "typed.vgram";
terminal shape = "ellipse" | "rectangle";
relation arrow = edge "";

Chart -> (<arrow> Step)+ { self.steps = len(Step); };
Step -> shape { self.words = shape.text; };

sample "typed" accepts text "(Start) --> [pour] -> (End)";
`;

/** @typedef {import('./workbench.mjs').Workbench} Workbench */

/** @param {string} name @returns {string} */
const tutorialGrammar = (name) => `// ${name}${TUTORIAL.split(`// ${name}`)[1].split('```')[0]}`;

/** @param {Workbench} code */
async function findTheSlip(code) {
  await code.liveValue('terminal step', '3 objects');
  await code.liveValue('let total', 'unset');
  await code.liveValue('let slow', '1 object');

  await code.clickLens('✓ accepted');
  const view = await viewShowing(code, 'Attributes of');
  await code.goTo(7, 6);
  await view.locator('.object.matched[data-object="boil"]').waitFor();
  assert.equal(await view.locator('.object.matched').count(), 1);

  await view.getByLabel('Expression').fill('total');
  await viewShowing(code, 'did you mean');
  await view.locator('.step', { hasText: 'o.props.minutes is unset' }).click();
  await code.editor.locator('.active-line-number', { hasText: '5' }).waitFor();
  await code.screenshot('why-light');

  await view.locator('.object[data-object="boil"]').click();
  await view.locator('.object.selected[data-object="boil"]').waitFor();
  await code.goTo(5, 7);
  await code.command('Show or Focus Hover');
  await code.page.locator('.monaco-hover', { hasText: /boil[^]*3/ }).waitFor();
  await code.keyboard.press('Escape');
  await useTheme(code, 'Dark Modern', 'vscode-dark');
  await code.screenshot('why-dark');

  await code.goTo(12, '    fill [minutes=1]; boil [minutes=3]; steep [minute'.length + 1);
  await code.keyboard.type('s');
  await code.liveValue('let total', '8');
  await view.locator('.answer', { hasText: /^8$/ }).waitFor();
}

/** @param {Workbench} code */
async function followAnObjectThroughALayer(code) {
  await open(code, 'layered.vgram');
  await code.clickLens('✓ accepted');
  const view = await viewShowing(code, 'Layer 1: typed');
  await view.getByRole('treeitem', { name: /^Step/ }).nth(1).click();
  await view.locator('.owner', { hasText: 'Step' }).waitFor();
  await view.getByRole('treeitem', { name: /words.*"pour"/ }).waitFor();
  await code.screenshot('layers-dark');

  await view.getByRole('tab', { name: 'Layer 1: typed' }).click();
  await view.locator('.object.selected', { hasText: '[' }).waitFor();
  assert.equal(await view.locator('.object.selected').count(), 3);
  await useTheme(code, 'Light Modern', 'vscode-light');
  await code.screenshot('layers-light');
}

test("the tutorial's slip is found by its live values and by why, and a selection goes through a layer", async () => {
  const files = {
    'minutes.vgram': tutorialGrammar('minutes.vgram'),
    'typed.vgram': tutorialGrammar('typed.vgram'),
    'layered.vgram': LAYERED,
  };
  await withVsCode({ name: 'why', files }, async (code) => {
    await code.lens('✓ accepted');
    await code.command('View: Toggle Primary Side Bar Visibility');
    await findTheSlip(code);
    await followAnObjectThroughALayer(code);
  });
});
