// Finds the page of a view, which VS Code nests in two frames, and works it.

/**
 * Waits until the view in sight shows `text`.
 * @param {import('./workbench.mjs').Workbench} code
 * @param {string | RegExp} text
 * @returns {Promise<import('playwright-core').FrameLocator>}
 */
export async function viewShowing(code, text) {
  const outer = code.page.locator('iframe.webview').filter({ visible: true }).last();
  const view = outer.contentFrame().locator('#active-frame').contentFrame();
  await view.getByText(text).filter({ visible: true }).first().waitFor();
  return view;
}

/** @param {import('playwright-core').FrameLocator} view @param {string} name */
export const press = (view, name) => view.getByRole('button', { name, exact: true }).first().click();

/** @param {import('./workbench.mjs').Workbench} code @param {string} theme @param {string} kind */
export async function useTheme(code, theme, kind) {
  await code.command('Preferences: Color Theme');
  await code.page.getByPlaceholder('Select Color Theme').fill(theme);
  await code.choose(theme);
  await (await viewShowing(code, /./)).locator(`body.${kind}`).waitFor();
}

/** @param {import('./workbench.mjs').Workbench} code @param {string} file */
export async function open(code, file) {
  await code.editor.locator('.tab.active').click();
  await code.pick(file, file);
  // The tab turns active while the editor still shows the last file and its lenses.
  await code.editor.locator(`.monaco-editor[data-uri$="/${file}"]`).waitFor();
}

/**
 * Presses Copy, and reads the clipboard.
 * @param {import('./workbench.mjs').Workbench} code
 * @param {import('playwright-core').FrameLocator} view
 * @returns {Promise<string>}
 */
export async function copied(code, view) {
  await code.page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
  await press(view, 'Copy');
  await code.status('Copied').waitFor();
  return code.page.evaluate('navigator.clipboard.readText()');
}
