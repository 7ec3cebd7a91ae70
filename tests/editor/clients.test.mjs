// Real Neovim and Emacs, each with the set-up that docs/editors.md gives.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { test } from 'node:test';

const MANUAL = fs.readFileSync(path.join(import.meta.dirname, '..', '..', 'docs', 'editors.md'), 'utf8');
const GRAMMAR = 'S -> "a";\nsample "😀" accepts "picture.txt"; terminal spare;\n';
const RECORDING_SERVER = '#!/bin/sh\n"$VGRAM_BIN" "$@"\necho $? >"$HOME/status"\n';

/**
 * Runs an editor on a grammar with a warning and a failed sample. Its script writes the marked texts to `marks`, mends
 * the picture, writes them again, does so for a chart with a dead end, and stops the server.
 * @param {string} language Of the manual's code block, which becomes the file `setup`.
 * @param {string} editor
 * @param {string[]} options
 */
function check(language, editor, options) {
  const home = fs.mkdtempSync(path.join(os.tmpdir(), 'vgram-client-'));
  const file = (name) => path.join(home, name);
  try {
    fs.writeFileSync(file(`setup.${language}`), MANUAL.split(`\`\`\`${language}\n`)[1].split('```')[0]);
    fs.writeFileSync(file('test.vgram'), GRAMMAR);
    fs.writeFileSync(file('picture.txt'), 'b');
    fs.writeFileSync(file('chart.mmd'), 'flowchart TD\n  Start --> End\n  Start --> Wait\n');
    fs.writeFileSync(file('vgram'), RECORDING_SERVER, { mode: 0o755 });
    const env = { HOME: home, PATH: `${home}:${process.env.PATH}`, LANG: 'C.UTF-8', VGRAM_BIN: process.env.VGRAM_BIN };
    const run = spawnSync(editor, options, { cwd: home, env, encoding: 'utf8', timeout: 200_000 });
    assert.equal(run.status, 0, `${run.error ?? ''}${run.stdout}${run.stderr}`);
    assert.equal(fs.readFileSync(file('marks'), 'utf8'), '"😀" spare\nspare\nWait\n');
    assert.equal(fs.readFileSync(file('status'), 'utf8'), '0\n');
  } finally {
    fs.rmSync(home, { recursive: true, force: true });
  }
}

test('Neovim gets diagnostics, follows a picture file, lints a chart, and stops the server cleanly', () => {
  const script = path.join(import.meta.dirname, 'neovim.lua');
  check('lua', 'nvim', ['--headless', '-u', 'setup.lua', '-i', 'NONE', '-n', 'test.vgram', '-S', script]);
});

test('Emacs gets diagnostics, follows a picture file, lints a chart, and stops the server cleanly', () => {
  const script = path.join(import.meta.dirname, 'emacs.el');
  check('elisp', 'emacs', ['--batch', '-f', 'package-initialize', '-l', 'setup.elisp', '-l', script]);
});
