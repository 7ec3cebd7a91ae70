// Usage: node scripts/package.mjs SERVER_BINARY OUTPUT.vsix
// Packs the extension with that server inside, marked for this platform. The checkout is left as it was.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { createVSIX } from '@vscode/vsce';
import { build } from 'esbuild';

import { notices } from './notices.mjs';

const source = path.dirname(import.meta.dirname);
const [server, output] = process.argv.slice(2).map((file) => path.resolve(file));
if (!output) {
  console.error('usage: node scripts/package.mjs SERVER_BINARY OUTPUT.vsix');
  process.exit(2);
}

/** @returns {string} VS Code's name for the platform that the server was built on. */
function platform() {
  const isAlpine = process.platform === 'linux' && fs.existsSync('/etc/alpine-release');
  return `${isAlpine ? 'alpine' : process.platform}-${process.arch === 'arm' ? 'armhf' : process.arch}`;
}

/**
 * An extension's page loads no image from the extension's own files, so its images go into the text.
 * @param {string} file
 * @returns {string}
 */
function withImagesInside(file) {
  const encoded = (image) => fs.readFileSync(path.resolve(path.dirname(file), image)).toString('base64');
  return fs.readFileSync(file, 'utf8').replace(/\]\(([^)]+\.png)\)/g, (_, image) => `](data:image/png;base64,${encoded(image)})`);
}

const stage = fs.mkdtempSync(path.join(os.tmpdir(), 'vgram-vsix-'));
try {
  for (const file of ['package.json', 'language-configuration.json', 'icons', 'syntaxes', 'templates', 'walkthrough']) {
    fs.cpSync(path.join(source, file), path.join(stage, file), { recursive: true });
  }
  fs.writeFileSync(path.join(stage, 'README.md'), withImagesInside(path.join(source, 'README.md')));
  fs.cpSync(path.join(source, '..', 'LICENSE'), path.join(stage, 'LICENSE'));
  fs.cpSync(server, path.join(stage, 'server', process.platform === 'win32' ? 'vgram.exe' : 'vgram'), {
    dereference: true,
  });
  const host = await build({
    metafile: true,
    entryPoints: { extension: 'src/extension.ts', layoutWorker: 'src/views/layoutWorker.ts' },
    absWorkingDir: source,
    outdir: path.join(stage, 'dist'),
    bundle: true,
    minify: true,
    keepNames: true,
    platform: 'node',
    target: 'node20',
    external: ['vscode'],
  });
  const views = await build({
    metafile: true,
    entryPoints: ['webview/main.ts', 'webview/styles/views.css'],
    entryNames: 'views',
    absWorkingDir: source,
    outdir: path.join(stage, 'dist'),
    bundle: true,
    minify: true,
    target: 'chrome122',
  });
  const inputs = [host, views].flatMap(({ metafile }) => Object.keys(metafile.inputs));
  fs.writeFileSync(path.join(stage, 'ThirdPartyNotices.txt'), await notices(source, inputs));
  await createVSIX({
    cwd: stage,
    packagePath: output,
    target: platform(),
    dependencies: false,
    allowMissingRepository: true,
    rewriteRelativeLinks: false,
  });
} finally {
  fs.rmSync(stage, { recursive: true, force: true });
}
