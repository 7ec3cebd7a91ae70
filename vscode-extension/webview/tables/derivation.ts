// Draws a conflict's derivation as a tree above its sentence.
import type { Derivation } from '../../src/schema';
import { withAttributes } from '../dom';
import { Outline } from '../outline';

const CHARACTER_WIDTH = 8;
const LEVEL_HEIGHT = 38;
const GAP = 22;

export function drawDerivation({ nodes, dot, rule }: Derivation): SVGElement {
  const outline = new Outline(nodes.map(({ depth }) => depth));
  const bottom = 20 + LEVEL_HEIGHT * nodes.reduce((most, { depth }) => Math.max(most, depth), 0);
  const drawing = shape('svg', { class: 'derivation', height: bottom + 16 });
  const places = nodes.map(({ depth }, node) => ({
    x: 0,
    y: outline.isLeaf(node) ? bottom : 20 + LEVEL_HEIGHT * depth,
  }));
  const word = (text: string, name: string, x: number, y: number): SVGElement =>
    drawing.appendChild(shape('text', { class: name, x, y }, text));

  let [right, leaves, widest] = [0, 0, 0];
  let link: string | null = null;
  const append = (text: string, name: string, length = text.length): SVGElement => {
    const width = length * CHARACTER_WIDTH + GAP;
    return word(text, name, (right += width) - width / 2, bottom);
  };
  nodes.forEach((node, index) => {
    link = node.link ?? link;
    widest = Math.max(widest, node.symbol.length);
    if (node.rule !== null) return;
    if (leaves++ === dot) append('●', 'dot', 0);
    if (link !== null && link !== 'right') append(`<${link}>`, 'relation', link.length);
    const leaf = append(node.symbol, 'leaf', widest);
    places[index] = { x: Number(leaf.getAttribute('x')), y: bottom };
    [link, widest] = [null, 0];
  });
  if (leaves <= dot) append('●', 'dot', 0);

  // Backwards, so that a node's children have their places before it.
  const children = nodes.map((): { x: number; y: number }[] => []);
  for (const [index, node] of [...nodes.entries()].reverse()) {
    const [place = { x: 0, y: 0 }, below = []] = [places[index], children[index]];
    if (node.rule !== null) {
      place.x = ((below[0]?.x ?? 0) + (below.at(-1)?.x ?? 0)) / 2;
      const name = node.filler ? 'filler' : node.rule === rule ? 'competing' : '';
      for (const { x, y } of below) {
        const points = [place.x, place.y + 6, x, place.y + LEVEL_HEIGHT - 15, x, y - 15].join(' ');
        drawing.append(shape('polyline', { class: name, points }));
      }
      const label = word(node.symbol, `inner ${name}`, place.x, place.y);
      withAttributes(label, { 'data-rule': node.rule }).append(shape('tspan', { dy: 3 }, String(node.rule)));
    }
    children[outline.parent(index)]?.push(place);
  }
  return withAttributes(drawing, { width: right });
}

function shape(tag: string, attributes: Record<string, string | number>, text = ''): SVGElement {
  const made = withAttributes(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes);
  made.textContent = text;
  return made;
}
