// The page that `vgram doc` writes, in a real browser.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';

import { launchChromium } from './code-server.mjs';

test('the page of a notation needs no other file, and shows its drawings in light and dark', async () => {
  const file = path.join(process.env.VGRAM_EDITOR_OUTPUT, 'process.html');
  execFileSync(process.env.VGRAM_BIN, ['doc', 'std:process', '--output', file]);
  const browser = await launchChromium();
  try {
    const [page, requests, complaints] = [await browser.newPage({ viewport: { width: 1100, height: 900 } }), [], []];
    page.on('request', (request) => requests.push(request.url()));
    page.on('console', (message) => complaints.push(message.text()));
    await page.goto(pathToFileURL(file).href);
    await page.getByRole('link', { name: 'Findings' }).click();
    await page.getByRole('row', { name: /deadlock error … waits for all the ways out of …/ }).waitFor();
    assert.ok((await page.locator('.rule', { hasText: 'ways: Sequence' }).first().boundingBox()).width > 100);
    assert.ok((await page.locator('.object.faulty').count()) > 0);
    assert.ok(await page.evaluate('document.documentElement.scrollWidth <= innerWidth'));
    assert.deepEqual([requests.length, complaints], [1, []]);

    const papers = [];
    for (const colorScheme of ['light', 'dark']) {
      await page.emulateMedia({ colorScheme });
      papers.push(await page.evaluate('getComputedStyle(document.body).backgroundColor'));
      await page.screenshot({ path: file.replace('.html', `-${colorScheme}.png`), fullPage: true });
    }
    assert.notEqual(papers[0], papers[1]);
  } finally {
    await browser.close();
  }
});
