// What a user does and sees in VS Code. Only this file knows the workbench's markup.
import path from 'node:path';

/** @typedef {import('playwright-core').Locator} Locator */

export class Workbench {
  /**
   * @param {import('playwright-core').Page} page
   * @param {string} output The folder for screenshots.
   */
  constructor(page, output) {
    this.page = page;
    this.output = output;
    this.keyboard = page.keyboard;
    this.editor = page.locator('.editor-group-container').first();
    this.beside = page.locator('.editor-group-container').nth(1);
  }

  /** @param {'error' | 'warning' | 'info'} severity @returns {Locator} */
  squiggle(severity) {
    return this.editor.locator(`.squiggly-${severity}`).first();
  }

  /** @param {string} text @returns {Locator} */
  line(text) {
    return this.editor.locator('.view-line', { hasText: text }).first();
  }

  /** @param {string | RegExp} title @returns {Locator} */
  lens(title) {
    return this.editor.locator('.codelens-decoration a', { hasText: title }).filter({ visible: true }).first();
  }

  /** @param {string | RegExp} text @returns {Locator} */
  problem(text) {
    return this.page.locator('.markers-panel .monaco-list-row', { hasText: text }).first();
  }

  /** @param {string | RegExp} text @returns {Locator} */
  notification(text) {
    return this.page.locator('.notification-toast', { hasText: text }).first();
  }

  /**
   * Waits until the document beside the grammar shows `text`.
   * @param {string} text
   * @returns {Promise<string>} All that is visible of it.
   */
  async report(text) {
    await this.beside.locator('.view-line', { hasText: text }).first().waitFor();
    const lines = await this.beside
      .locator('.view-line')
      .evaluateAll((all) => all.map((line) => [line.offsetTop, line.textContent]));
    const inOrder = lines.sort(([a], [b]) => a - b).map(([, line]) => line);
    return inOrder.join('\n').replaceAll('\u00a0', ' ');
  }

  /** Runs a command from the palette. @param {string} title */
  async command(title) {
    await this.pick(`>${title}`, title);
  }

  /** Puts the cursor at a place in the grammar, counted from 1. @param {number} line @param {number} column */
  async goTo(line, column) {
    await this.editor.locator('.view-line').first().click();
    await this.pick(`:${line}:${column}`, `line ${line}`);
  }

  /** Replaces the workspace's settings, and returns to the grammar. @param {object} settings */
  async configure(settings) {
    await this.command('Preferences: Open Workspace Settings (JSON)');
    const tab = this.editor.locator('.tab.active', { hasText: 'settings.json' });
    await tab.waitFor();
    await this.line('{').click();
    await this.keyboard.press('Control+A');
    await this.keyboard.insertText(JSON.stringify(settings));
    const unsaved = tab.and(this.page.locator('.dirty'));
    await unsaved.waitFor();
    await this.keyboard.press('Control+S');
    await unsaved.waitFor({ state: 'detached' });
    await this.editor.locator('.tab', { hasText: '.vgram' }).click();
  }

  /** @param {string} typed @param {string} row */
  async pick(typed, row) {
    await this.keyboard.press('F1');
    await this.page.locator('.quick-input-box input').fill(typed);
    await this.choose(row);
  }

  /** Clicks a row of the open quick pick. @param {string} row */
  async choose(row) {
    await this.page.locator('.quick-input-list .monaco-list-row', { hasText: row }).first().click();
  }

  /** @param {string} name */
  async screenshot(name) {
    await this.page.screenshot({ path: path.join(this.output, `${name}.png`) });
  }
}
