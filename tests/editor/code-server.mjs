// Starts a real VS Code, with the packaged extension installed in a fresh profile, and a browser that shows it.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import os from 'node:os';
import path from 'node:path';

import { Workbench } from './workbench.mjs';

const { VGRAM_VSCODE: installation, VGRAM_EDITOR_OUTPUT: output } = process.env;
if (!installation || !output) throw new Error('start the editor tests with tests/editor/run');
const { chromium } = createRequire(path.join(installation, 'package.json'))('playwright-core');

const QUIET = {
  'workbench.startupEditor': 'none',
  'workbench.colorTheme': 'Default Light Modern',
  'workbench.enableExperiments': false,
  'telemetry.telemetryLevel': 'off',
  'update.mode': 'none',
  'extensions.autoUpdate': false,
  'extensions.autoCheckUpdates': false,
  'extensions.ignoreRecommendations': true,
  'chat.commandCenter.enabled': false,
  'security.workspace.trust.startupPrompt': 'never',
  'git.enabled': false,
  'files.autoSave': 'off',
  'editor.minimap.enabled': false,
};

/** @returns {Promise<import('playwright-core').Browser>} */
export function launchChromium() {
  return chromium.launch({
    executablePath: execFileSync('which', [process.env.CHROMIUM ?? 'chromium'], { encoding: 'utf8' }).trim(),
    args: ['--disable-gpu', '--disable-quic', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
  });
}

/**
 * Opens the first of `files` in a workspace that holds them all, and hands the workbench to `scenario`.
 * @param {{name: string, files: Record<string, string>, trusted?: boolean}} setup `name` names the logs.
 * @param {(workbench: Workbench) => Promise<void>} scenario
 */
export async function withVsCode({ name, files, trusted = true }, scenario) {
  const home = fs.mkdtempSync(path.join(os.tmpdir(), 'vgram-editor-'));
  const workspace = path.join(home, 'grammars');
  for (const [file, text] of Object.entries(files)) write(path.join(workspace, file), text);
  write(path.join(home, 'data', 'User', 'settings.json'), JSON.stringify(QUIET));

  const server = startServer(home, path.join(output, `${name}.log`), trusted);
  let browser, workbench;
  try {
    const origin = await server.origin;
    browser = await launchChromium();
    const page = await browser.newPage({ viewport: { width: 1440, height: 810 } });
    page.setDefaultTimeout(90_000);
    workbench = new Workbench(page, output, (file, text) => write(path.join(workspace, file), text));
    const first = `vscode-remote://${new URL(origin).host}${path.join(workspace, Object.keys(files)[0])}`;
    const query = new URLSearchParams({ folder: workspace, payload: JSON.stringify([['openFile', first]]) });
    await page.goto(`${origin}/?${query}`);
    await scenario(workbench);
  } catch (error) {
    await workbench?.screenshot(`${name}-failed`);
    throw error;
  } finally {
    await browser?.close();
    await server.stop();
    fs.rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  }
}

/**
 * @param {string} home
 * @param {string} logFile
 * @param {boolean} trusted
 * @returns {{origin: Promise<string>, stop: () => Promise<void>}}
 */
function startServer(home, logFile, trusted) {
  const folders = { XDG_CONFIG_HOME: home, XDG_DATA_HOME: home, XDG_CACHE_HOME: home };
  const env = { ...process.env, ...folders, EXTENSIONS_GALLERY: '{}' };
  const common = [
    path.join(installation, 'node_modules', 'code-server', 'out', 'node', 'entry.js'),
    `--user-data-dir=${path.join(home, 'data')}`,
    `--extensions-dir=${path.join(home, 'extensions')}`,
    '--disable-telemetry',
    '--disable-update-check',
  ];
  execFileSync(process.execPath, [...common, '--install-extension', path.join(output, 'vgram.vsix')], { env });

  const serving = ['--bind-addr=127.0.0.1:0', '--auth=none', '--disable-proxy'];
  if (trusted) serving.push('--disable-workspace-trust');
  // In a process group of its own, so that stopping it also stops the extension host and the language server.
  const child = spawn(process.execPath, [...common, ...serving], { env, detached: true });
  const ended = once(child, 'exit');
  const kill = () => child.exitCode ?? child.signalCode ?? process.kill(-child.pid);
  process.once('exit', kill);
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(1));

  const origin = new Promise((resolve, reject) => {
    let printed = '';
    const read = (chunk) => {
      fs.appendFileSync(logFile, chunk);
      printed += chunk;
      const address = /listening on (http:\/\/127\.0\.0\.1:\d+)\//.exec(printed);
      if (address) resolve(address[1]);
    };
    child.stdout.on('data', read);
    child.stderr.on('data', read);
    ended.then(() => reject(new Error(`code-server ended: see ${logFile}`)), reject);
  });
  const stop = async () => {
    kill();
    await ended;
  };
  return { origin, stop };
}

/**
 * @param {string} file
 * @param {string} text
 */
function write(file, text) {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, text);
}
