import assert from 'node:assert/strict';
import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { after, test } from 'node:test';

import { findServer, type Places } from '../src/findServer';

const root = fs.mkdtempSync(path.join(os.tmpdir(), 'vgram find '));
after(() => {
  fs.rmSync(root, { recursive: true });
});

function program(...folders: string[]): string {
  const file = path.join(root, ...folders, process.platform === 'win32' ? 'vgram.EXE' : 'vgram');
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, '', { mode: 0o755 });
  return file;
}

const inWorkspace = program('workspace', 'bin');
const inHome = program('home', 'bin');
const bundled = program('extension', 'server');
const onPath = program('tools');
const nowhere = path.join(root, 'nowhere');
const places: Places = {
  setting: '',
  trusted: true,
  workspaceFolder: path.join(root, 'workspace'),
  extensionFolder: path.join(root, 'extension'),
  home: path.join(root, 'home'),
  searchPath: [nowhere, path.join(root, 'tools')].join(path.delimiter),
};

test('the setting comes first, in each of its forms', () => {
  for (const [setting, expected] of [
    [inHome, inHome],
    ['~/bin/vgram', inHome],
    ['bin/vgram', inWorkspace],
    ['${workspaceFolder}/bin/vgram', inWorkspace],
    [' vgram ', onPath],
  ] as const) {
    assert.equal(findServer({ ...places, setting }).program, expected, setting);
  }
});

test('then the bundled copy, then PATH', () => {
  assert.equal(findServer(places).program, bundled);
  assert.equal(findServer({ ...places, extensionFolder: nowhere }).program, onPath);
});

test('an untrusted workspace cannot choose the program', () => {
  const search = findServer({ ...places, setting: inWorkspace, trusted: false });
  assert.equal(search.program, bundled);
  assert.match(search.looked.join(), /ignored in an untrusted workspace/);
});

test('relative folders on PATH are passed over', () => {
  const searchPath = path.relative('.', path.dirname(onPath));
  assert.equal(findServer({ ...places, extensionFolder: nowhere, searchPath }).program, undefined);
});

test('a wrong setting is reported, not replaced', () => {
  assert.deepEqual(findServer({ ...places, setting: root }), {
    program: undefined,
    looked: [`the setting vgram.server.path (${root}): no such program`],
  });
});

test('a failed search names every place', () => {
  assert.deepEqual(findServer({ ...places, extensionFolder: nowhere, searchPath: nowhere }).looked, [
    'the setting vgram.server.path: not set',
    `the bundled copy (${path.join(nowhere, 'server', 'vgram')}): no such program`,
    `PATH (${nowhere}): no such program`,
  ]);
});
