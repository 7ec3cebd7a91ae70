// Finds the page of a view, which VS Code nests in two frames.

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
