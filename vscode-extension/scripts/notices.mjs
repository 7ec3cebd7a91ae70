// The licences of all the code that the packaged extension holds and that is not vgram's own.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

/** @typedef {{ name: string, version: string, license: string, folder: string }} Component */

const RULE = `\n\n${'='.repeat(80)}\n\n`;

/**
 * @param {string} extension The extension's folder.
 * @param {string[]} inputs The files that were bundled, relative to it.
 * @returns {Component[]}
 */
function nodePackages(extension, inputs) {
  const folders = inputs.flatMap((input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []);
  return [...new Set(folders)].sort().map((relative) => {
    const folder = path.join(extension, relative);
    const { name, version, license } = JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'));
    return { name, version, license, folder };
  });
}

/**
 * @param {string} root The workspace.
 * @returns {Component[]} The crates that are linked into the server on this platform.
 */
function crates(root) {
  /** @type {(...args: string[]) => string} */
  const cargo = (...args) => execFileSync('cargo', [...args, '--locked'], { cwd: root, encoding: 'utf8', maxBuffer: Infinity });
  const tree = cargo('tree', '--package=vgram', '--edges=normal,no-proc-macro', '--prefix=none');
  const linked = new Set(tree.split('\n').map((line) => line.trim().split(' ', 2).join(' ')));
  const { packages } = JSON.parse(cargo('metadata', '--format-version=1', '--filter-platform=host-tuple'));
  return packages
    .filter(({ name, version, source }) => source !== null && linked.has(`${name} v${version}`))
    .map(({ name, version, license, manifest_path }) => ({ name, version, license, folder: path.dirname(manifest_path) }));
}

/**
 * @param {string} folder
 * @returns {string[]} The texts of its licence files, or one empty text if it has none.
 */
function licenceTexts(folder) {
  const files = fs.readdirSync(folder, { withFileTypes: true });
  const texts = files
    .filter((file) => file.isFile() && /^(licen[cs]e|copying|copyright|notice|unlicense)/i.test(file.name))
    .map((file) => fs.readFileSync(path.join(folder, file.name), 'utf8').trim());
  return texts.length > 0 ? texts : [''];
}

/**
 * @param {string} extension The extension's folder.
 * @param {string[]} inputs The files that were bundled, relative to it.
 * @returns {Promise<string>}
 */
export async function notices(extension, inputs) {
  /** @type {Map<string, string[]>} Components that share a text share an entry. */
  const byText = new Map();
  for (const { name, version, license, folder } of [...nodePackages(extension, inputs), ...crates(path.dirname(extension))]) {
    for (const text of licenceTexts(folder)) {
      byText.set(text, [...(byText.get(text) ?? []), `${name} ${version} (${license})`]);
    }
  }
  // Viz.js comes with no licence file, for itself or for what is compiled into it.
  const { graphvizVersion } = await import('@viz-js/viz');
  const graphviz = fs.readFileSync(path.join(import.meta.dirname, 'graphviz-notice.txt'), 'utf8');
  const entries = [...byText].map(([text, names]) => `${names.join('\n')}\n\n${text}`.trim());
  const heading = 'This extension and its server include the following software, each under its own licence.';
  return `${[heading, graphviz.replaceAll('VERSION', graphvizVersion).trim(), ...entries].join(RULE)}\n`;
}
