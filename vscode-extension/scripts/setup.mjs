// From a fresh clone to an installed extension. It uses only Node's own modules, since it installs the others.
import { spawnSync } from 'node:child_process';
import path from 'node:path';

const extension = path.dirname(import.meta.dirname);
const root = path.dirname(extension);
const VSIX = 'vgram.vsix';

/**
 * Runs a program, and ends the setup if it fails.
 * @param {string} program
 * @param {string[]} args
 * @param {import('node:child_process').SpawnSyncOptions} options
 * @returns {string} Its output, if that was piped.
 */
function run(program, args, options = {}) {
  const result = spawnSync(program, args, { cwd: extension, stdio: 'inherit', maxBuffer: Infinity, ...options });
  if (result.status !== 0) {
    const cause = result.error?.code === 'ENOENT' ? 'it is not on PATH' : (result.error?.message ?? 'see above');
    console.error(`setup: ${program} failed: ${cause}`);
    process.exit(1);
  }
  return String(result.stdout ?? '');
}

/** @returns {string} The server's path, wherever cargo's configuration puts it. */
function buildServer() {
  const args = ['build', '--release', '--locked', '--package', 'vgram', '--message-format=json-render-diagnostics'];
  const lines = run('cargo', args, { cwd: root, stdio: ['inherit', 'pipe', 'inherit'] }).split('\n');
  const messages = lines.filter((line) => line.startsWith('{')).map((line) => JSON.parse(line));
  return messages.findLast((message) => message.executable && message.target.name === 'vgram').executable;
}

// On Windows `npm` and `code` are batch files, which need a shell. Their arguments here are fixed words.
const batch = { shell: process.platform === 'win32' };

run('npm', ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund'], batch);
run(process.execPath, [path.join('scripts', 'package.mjs'), buildServer(), VSIX]);

const { default: which } = await import('which');
if (which.sync('code', { nothrow: true })) {
  run('code', ['--install-extension', VSIX, '--force'], batch);
  console.log('Installed. Open a .vgram file; a window that was already open may need reloading.');
} else {
  console.log('`code` is not on PATH. In VS Code, run "Extensions: Install from VSIX..." and choose');
  console.log(`  ${path.join(extension, VSIX)}`);
}
