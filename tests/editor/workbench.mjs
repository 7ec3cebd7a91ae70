// What a user does and sees in VS Code. Only this file knows the workbench's markup.
import path from 'node:path';

/** @typedef {import('playwright-core').Locator} Locator */

export class Workbench {
  /**
   * @param {import('playwright-core').Page} page
   * @param {string} output The folder for screenshots.
   * @param {(file: string, text: string) => void} write Writes a file of the workspace, as another program would.
   */
  constructor(page, output, write) {
    this.write = write;
    this.page = page;
    this.output = output;
    this.keyboard = page.keyboard;
    this.editor = page.locator('.editor-group-container').first();
    this.beside = page.locator('.editor-group-container').nth(1);
    this.uncovered = this.editor.locator('.coverage-deco-gutter.coverage-deco-miss');
  }

  /** @param {'error' | 'warning' | 'info'} severity @returns {Locator} */
  squiggle(severity) {
    return this.editor.locator(`.squiggly-${severity}`).first();
  }

  /** @param {string} text @returns {Locator} */
  line(text) {
    // A rule's number, such as (1), may be drawn between any two words.
    const words = text.split(' ').map((word) => word.replace(/[^\w]/g, '\\$&'));
    return this.editor.locator('.view-line', { hasText: new RegExp(words.join('\\s+(\\(\\d+\\)\\s*)?')) }).first();
  }

  /** Waits until the line with `text` ends in a live value. @param {string} text @param {string} value */
  async liveValue(text, value) {
    const ending = new RegExp(`\\W${value.replaceAll(' ', '\\s')}\\s*;?\\s*$`);
    await this.line(text).filter({ hasText: ending }).waitFor();
  }

  /** @param {string | RegExp} name @returns {Locator} All the tabs of this name, in any group. */
  tabs(name) {
    return this.page.locator('.editor-group-container .tab', { hasText: name });
  }

  /** Renames a file or a folder in the Explorer. @param {string} name @param {string} newName */
  async renameFile(name, newName) {
    await this.command('File: Focus on Files Explorer');
    const label = this.page.getByText(name, { exact: true });
    await this.page.locator('.explorer-folders-view .monaco-list-row', { has: label }).click({ button: 'right' });
    await this.page.getByRole('menuitem', { name: 'Rename' }).hover();
    await this.keyboard.press('Enter');
    await this.page.locator('.explorer-folders-view input').fill(newName);
    await this.keyboard.press('Enter');
  }

  /** Agrees to the edits that come with a rename. */
  async acceptRefactoring() {
    await this.page.locator('.monaco-dialog-box').getByRole('button', { name: 'OK' }).click();
  }

  /**
   * Waits for a lens that can be clicked.
   *
   * An editor that loses the focus drops its pending request for lenses, and shows old ones, or copies with no link,
   * until it has the focus again. An editor that has the focus is left alone, so a missing refresh still fails.
   * @param {string | RegExp} title
   * @returns {Promise<Locator>}
   */
  async lens(title) {
    const lens = this.editor.locator('.codelens-decoration a', { hasText: title }).filter({ visible: true }).first();
    const unfocused = this.editor.locator('.editor-instance > .monaco-editor:not(.focused) textarea.inputarea');
    for (let triesLeft = 18; ; triesLeft--) {
      try {
        await lens.waitFor({ timeout: 5000 });
        return lens;
      } catch (error) {
        if (triesLeft === 0) throw error;
        await unfocused.evaluateAll((inputs) => inputs[0]?.focus());
      }
    }
  }

  /** @param {string | RegExp} title */
  async clickLens(title) {
    const lens = await this.lens(title);
    await lens.click();
  }

  /** @param {string | RegExp} text @returns {Locator} */
  problem(text) {
    return this.page.locator('.markers-panel .monaco-list-row', { hasText: text }).first();
  }

  /** @param {string | RegExp} text @returns {Locator} */
  notification(text) {
    return this.page.locator('.notification-toast', { hasText: text }).first();
  }

  /** @param {string} text @returns {Locator} */
  status(text) {
    return this.page.locator('.statusbar-item', { hasText: text }).first();
  }

  /** A row of the Test Explorer. @param {string} label @param {'Passed' | 'Failed' | 'Errored'} [state] @returns {Locator} */
  test(label, state) {
    const icon = state && `.codicon-testing-${{ Passed: 'passed', Failed: 'failed', Errored: 'error' }[state]}-icon`;
    const has = icon && this.page.locator(icon);
    return this.page.locator('.test-explorer .monaco-list-row', { hasText: label, has }).first();
  }

  /** @param {string} file @returns {Locator} */
  coverage(file) {
    return this.page.locator('.test-coverage-list-item', { hasText: file }).first();
  }

  /** @param {Locator} row */
  async expand(row) {
    if ((await row.getAttribute('aria-expanded')) === 'false') await row.locator('.monaco-tl-twistie').click();
  }

  /** Applies a fix at the cursor. @param {string} title */
  async quickFix(title) {
    await this.keyboard.press('Control+.');
    await this.page.locator('.action-widget .monaco-list-row', { hasText: title }).waitFor();
    const focused = this.page.locator('.action-widget .monaco-list-row.focused');
    // The menu ignores the mouse until that has moved.
    while (!(await focused.textContent()).includes(title)) await this.keyboard.press('ArrowDown');
    await this.keyboard.press('Enter');
  }

  /** Renames what is at the cursor. @param {string} name */
  async rename(name) {
    await this.keyboard.press('F2');
    await this.page.locator('.rename-box input').fill(name);
    await this.keyboard.press('Enter');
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

  async reload() {
    // A window that is told to open a file restores no editors.
    await this.page.evaluate("history.replaceState(null, '', location.search.replace(/&payload=.*/, ''))");
    await Promise.all([this.page.waitForEvent('load'), this.command('Developer: Reload Window')]);
  }

  /** Puts the cursor at a place in the grammar, counted from 1. @param {number} line @param {number} column */
  async goTo(line, column) {
    const lines = this.editor.locator('.view-line');
    await lines.first().waitFor();
    // In a long file the top line may be half hidden under the breadcrumbs.
    await lines.nth((await lines.count()) > 20 ? 2 : 0).click();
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
    const timeout = 5000;
    for (let triesLeft = 12; ; triesLeft--) {
      await this.keyboard.press('F1');
      try {
        await this.page.locator('.quick-input-box input').fill(typed, { timeout });
        return await this.choose(row, timeout);
      } catch (error) {
        // VS Code moves the focus a moment after a click on a tab or a rename, and that closes the palette.
        if (triesLeft === 0) throw error;
        if (await this.page.locator('.quick-input-box input').isVisible()) await this.keyboard.press('Escape');
      }
    }
  }

  /** Clicks a row of the open quick pick. @param {string} row @param {number} [timeout] */
  async choose(row, timeout) {
    await this.page.locator('.quick-input-list .monaco-list-row', { hasText: row }).first().click({ timeout });
  }

  /** @param {string} name */
  async screenshot(name) {
    // Where the pointer rests on a button, a tip would cover a part of the picture.
    await this.page.mouse.move(24, 600);
    const style = '.workbench-hover-container { visibility: hidden; }';
    await this.page.screenshot({ path: path.join(this.output, `${name}.png`), style });
  }
}
