// What the `mermaid` package reads from a diagram, in the words of vgram's pictures.
import { JSDOM } from 'jsdom';

// Mermaid's sanitiser looks for a window as it loads.
const { window } = new JSDOM('<body></body>');
Object.assign(globalThis, { window, document: window.document });
const { default: mermaid } = await import('mermaid');
mermaid.initialize({ startOnLoad: false, maxEdges: 1e6, maxTextSize: 1e9, logLevel: 'fatal' });

const KINDS = {
  square: 'rectangle',
  round: 'rounded',
  doublecircle: 'double_circle',
  lean_right: 'parallelogram',
  lean_left: 'parallelogram',
  inv_trapezoid: 'trapezoid',
  odd: 'flag',
  stateStart: 'initial',
  stateEnd: 'final',
  divider: 'region',
};
const POINTING = ['arrow', 'triangle'];

/** The text that a browser shows for a label. */
function shown(label, kind) {
  let html = [label ?? ''].flat()[0].replaceAll('ﬂ°°', '&#').replaceAll('ﬂ°', '&').replaceAll('¶ß', ';');
  if (kind === 'markdown') html = html.replace(/(?<!\w)(\*\*|\*|_)(\S|\S.*?\S)\1/g, '$2');
  const element = window.document.createElement('div');
  element.innerHTML = html.replace(/<br\s*\/?>|\\n/gi, '\n');
  const lines = element.textContent.split('\n').map((line) => line.trim().replace(/\s+/g, ' '));
  return lines.filter(Boolean).join('\n');
}

/** An edge points at its only arrowhead, or else at its only marker. */
function edge(from, to, label, tail, head, line, [fromLabel, toLabel] = ['', '']) {
  const only = (test) => Number(test(head)) - Number(test(tail));
  const way = only((marker) => POINTING.includes(marker)) || only((marker) => marker !== 'none');
  if (way < 0) return edge(to, from, label, head, tail, line, [toLabel, fromLabel]);
  return { from, to, label, undirected: way === 0, tail, head, line, fromLabel, toLabel };
}

function flowchart(db) {
  const drawn = new Map(db.getData().nodes.map((node) => [node.id, node]));
  const groups = new Map(db.getSubGraphs().map((group) => [group.id, group]));
  const parent = (id) => drawn.get(id)?.parentId;
  const nodes = [...db.getVertices().values()].filter(({ id }) => !groups.has(id));
  const markers = { point: 'arrow', circle: 'circle', cross: 'cross', open: 'none' };
  return {
    objects: [
      ...nodes.map(({ id, type = 'square', text, labelType, icon, img }) => {
        const kind = icon ? 'icon' : img ? 'image' : (KINDS[type] ?? type);
        return { id, kind, text: shown(text, labelType), parent: parent(id) };
      }),
      ...[...groups.values()].map(({ id, title, labelType }) => {
        return { id, kind: 'subgraph', text: shown(title, labelType), parent: parent(id) };
      }),
    ],
    edges: db.getEdges().map(({ start, end, text, labelType, type, stroke }) => {
      const head = markers[type.split('_').at(-1)] ?? 'none';
      const line = { normal: 'solid', dotted: 'dotted', thick: 'thick' }[stroke];
      return edge(start, end, shown(text, labelType), type.startsWith('double') ? head : 'none', head, line);
    }),
  };
}

function state(db) {
  const { nodes, edges } = db.getData();
  const regions = [...new Set(nodes.map(({ id }) => id).filter((id) => /^id-\w+-\d+$/.test(id)))];
  const name = (id) => id?.replace(/^id-\w+-\d+/, (random) => `last-region-${regions.indexOf(random) + 1}`);
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const objects = [...byId.values()].filter(({ shape }) => shape !== 'noteGroup');
  return {
    objects: objects.map(({ id, shape, label, parentId }) => {
      const kind = KINDS[shape] ?? (['choice', 'fork', 'join', 'note'].includes(shape) ? shape : 'state');
      const parent = kind === 'note' ? byId.get(id.split('----')[0]).parentId : parentId;
      return { id: name(id), kind, text: shape in KINDS ? '' : shown(label), parent: name(parent) };
    }),
    edges: edges.map(({ start, end, label, classes }) => {
      const [head, line] = classes.includes('note-edge') ? ['none', 'dashed'] : ['arrow', 'solid'];
      return edge(name(start), name(end), shown(label), 'none', head, line);
    }),
  };
}

function classes(db) {
  const { nodes } = db.getData();
  const markers = ['hollow_diamond', 'triangle', 'diamond', 'arrow', 'circle'];
  const member = (it) => it.getDisplayDetails().displayText + it.classifier;
  const end = (title) => (title === 'none' ? '' : shown(title));
  const notes = [...db.getNotes().values()].filter((note) => note.class);
  return {
    objects: nodes.map(({ id, shape, isGroup, label, parentId, members, methods }) => {
      const kind = isGroup ? 'subgraph' : ({ classBox: 'class', note: 'note' }[shape] ?? 'interface');
      return { id, kind, text: shown(label), parent: parentId, members: members && [...members, ...methods].map(member) };
    }),
    edges: [
      ...db.getRelations().map(({ id1, id2, title, relation, relationTitle1, relationTitle2 }) => {
        const [tail, head] = [relation.type1, relation.type2].map((type) => markers[type] ?? 'none');
        const line = relation.lineType ? 'dashed' : 'solid';
        return edge(id1, id2, shown(title), tail, head, line, [end(relationTitle1), end(relationTitle2)]);
      }),
      ...notes.map((note) => edge(note.id, note.class, '', 'none', 'none', 'dotted')),
    ],
  };
}

function er(db) {
  const entities = [...db.getEntities()];
  const names = new Map(entities.map(([name, { id }]) => [id, name]));
  const markers = { ONLY_ONE: 'one', ZERO_OR_ONE: 'zero_or_one', ONE_OR_MORE: 'one_or_many', ZERO_OR_MORE: 'zero_or_many' };
  return {
    objects: entities.map(([id, { label, alias, attributes }]) => {
      const columns = attributes.map(({ name, type, keys = [], comment = '' }) => ({ name, type, keys, comment }));
      return { id, kind: 'entity', text: shown(alias || label), columns };
    }),
    edges: db.getRelationships().map(({ entityA, entityB, roleA, relSpec: { cardA, cardB, relType } }) => {
      const [tail, head] = [cardB, cardA].map((cardinality) => markers[cardinality] ?? 'other');
      const line = relType === 'IDENTIFYING' ? 'solid' : 'dashed';
      return edge(names.get(entityA), names.get(entityB), shown(roleA), tail, head, line);
    }),
  };
}

/** Gives the objects and edges, 'error' if Mermaid refuses the text, or 'other' for another kind of diagram. */
export async function reference(text) {
  try {
    await mermaid.parse(text);
  } catch {
    return 'error';
  }
  const { type, db } = await mermaid.mermaidAPI.getDiagramFromText(text);
  const readers = Object.entries({ flowchart, state, class: classes, er });
  return readers.find(([start]) => type.startsWith(start))?.[1](db) ?? 'other';
}
