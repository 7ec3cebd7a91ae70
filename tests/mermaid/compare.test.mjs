// vgram reads from each diagram what Mermaid does, and refuses what Mermaid refuses.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';

import { reference } from './reference.mjs';

function fences(path) {
  const text = readFileSync(path, 'utf8').replaceAll('\r\n', '\n');
  return [...text.matchAll(/^ *```mermaid.*\n([^]*?)^ *```/gm)].map((match) => match[1]);
}

/** Runs vgram on the whole file, so that finding the fences is compared too. */
function pictures(path) {
  const { stdout } = spawnSync(process.env.VGRAM_BIN, ['picture', '--format', 'json', path], { encoding: 'utf8' });
  return stdout.split('\n').filter(Boolean).map((line) => JSON.parse(line));
}

/** Drops what is unset and puts the objects in one order, since the contract fixes only that of the edges. */
function settled({ objects, edges }) {
  const sorted = objects.map((object) => ({ ...object, text: object.text || object.kind }));
  return JSON.parse(JSON.stringify({ objects: sorted.sort((a, b) => a.id.localeCompare(b.id)), edges }));
}

function summary({ error, objects, edges }, expected) {
  if (error) return 'error';
  // The reference has a shape's name as it was written, of which the kind is the plain word.
  const kindOf = (id, kind, shape) => (expected.objects?.find((it) => it.id === id)?.kind === shape && shape) || kind;
  return settled({
    objects: objects.map(({ id, kind, text, props: { parent, members, columns, shape } }) => {
      return { id, kind: kindOf(id, kind, shape), text: text === kind ? '' : text, parent, members, columns };
    }),
    edges: edges.map(({ from, to, label, undirected, props }) => {
      const { tail, head, line, from_label: fromLabel = '', to_label: toLabel = '' } = props;
      return { from, to, label, undirected, tail, head, line, fromLabel, toLabel };
    }),
  });
}

async function compareFolder(context, folder) {
  let count = 0;
  for (const name of readdirSync(folder)) {
    const read = pictures(join(folder, name));
    for (const [index, text] of fences(join(folder, name)).entries()) {
      const expected = await reference(text);
      if (expected === 'other') continue;
      const picture = read.shift();
      count += 1;
      await context.test(`${name}, fence ${index + 1}`, () => {
        assert.deepEqual(summary(picture, expected), expected === 'error' ? expected : settled(expected));
      });
    }
    assert.deepEqual(read, [], `${name} gives too many pictures`);
  }
  assert.ok(count > 20, `only ${count} diagrams were compared`);
}

test('each form of the syntax', (context) => compareFolder(context, fileURLToPath(new URL('forms', import.meta.url))));

const data = process.env.VGRAM_DATA;
const skip = !data && 'needs real files in the folder that VGRAM_DATA names';
test('real files', { skip }, (context) => compareFolder(context, join(data, 'mermaid')));
