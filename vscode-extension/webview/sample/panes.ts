// The picture, the tree and the attributes, which share one selection.

import type { Marks, SampleAnswer, Step } from '../../src/schema';
import { Canvas } from '../canvas';
import { element, pane, type Child } from '../dom';
import { markRule, reveal } from '../host';
import { Attributes, describe } from './attributes';
import { Tree } from './tree';

const TOO_LARGE = 'This picture is too large to draw here. `vgram parse --format svg` draws it.';
const NO_MARKS: Marks = { objects: [], edges: [] };

export interface PaneEvents {
  /** Hears of every new selection, and whether it was a click on an object of the picture. */
  selected(isClick: boolean): void;
  /** Asks for the attributes of a node other than the root. */
  describe(node: number, answered: (answer: SampleAnswer) => void): void;
  explain(expression: string): void;
}

export class Panes {
  readonly picture = new Canvas('Picture', this.clickPicture.bind(this));
  readonly root: HTMLElement;
  /** The selected row of the tree, or -1. */
  node = -1;
  /** The selected leaf's object, or -1. */
  object = -1;
  /** All that is selected in the picture. */
  selection = NO_MARKS;
  /** The node whose attributes are shown. */
  private described = 0;
  private answer: SampleAnswer = {};
  private readonly lists: HTMLElement;
  private readonly treePane: HTMLElement;
  private readonly tree = new Tree('Tree', {
    label: this.nodeLabel.bind(this),
    selected: this.select.bind(this),
    activated: (node) => {
      const place = this.answer.places?.[this.objectAt(node)];
      if (place) reveal(place, true);
      else markRule(this.answer.rules, this.ruleAt(node), true);
    },
  });
  private readonly attributes: Attributes = new Attributes({
    selected: ({ name, object }, isUnset) => {
      this.highlight(object === undefined ? this.described : this.leafOf(object));
      if (isUnset && this.described === 0) this.events.explain(`self.${name}`);
    },
    activated: () => {
      markRule(this.answer.rules, this.ruleAt(this.described), true);
    },
  });

  constructor(private readonly events: PaneEvents) {
    this.treePane = pane('Tree', this.tree.root);
    this.lists = element('div', 'columns', this.treePane, this.attributes.root);
    this.root = element('div', 'panes', this.picture.root, this.lists);
  }

  /** The selected object stays selected if the new picture has one of its id, or else what the answer has followed. */
  show(answer: SampleAnswer): void {
    const selectedId = answer.layer === this.answer.layer ? this.answer.objects?.ids[this.object] : undefined;
    const selectedSymbol = this.answer.tree?.symbols[this.node];
    const isFirst = !this.answer.objects;
    const { svg, tree, objects, marked } = (this.answer = answer);
    if (svg) this.picture.show(svg);
    else this.picture.say(svg === null ? TOO_LARGE : '');
    // The verdict has the reasons already.
    if (svg && answer.faulty) this.picture.crop('.background, .message, .remark, .key');
    this.root.classList.toggle('beside', Boolean(svg) && this.picture.isTall);
    this.lists.hidden = !objects;
    const cost = tree && tree.cost !== '0' ? `, cost ${tree.cost}` : '';
    this.treePane.firstElementChild?.replaceChildren(tree ? `Tree${cost}` : 'Objects');
    // Without a tree the objects are listed, so that the keyboard can still reach them.
    this.tree.show(tree?.depths ?? objects?.ids.map(() => 0) ?? []);
    this.paintWarnings();
    this.showAttributes(0);
    this.attributes.root.hidden = !tree;
    // A group has no id, so it stays selected while its row has the same symbol.
    const isSameGroup = selectedId === undefined && this.node >= 0 && selectedSymbol === tree?.symbols[this.node];
    if (marked) this.selectMarks(marked);
    else if (isFirst ? this.node < (tree?.depths ?? objects?.ids ?? []).length : isSameGroup) this.select(this.node);
    else this.selectObject(objects?.ids.findIndex((id) => id === selectedId) ?? -1);
  }

  showStep({ cover, rule }: Step): void {
    this.select(-1);
    const covered = this.markObjects('covered', (object) => cover.some(([from, to]) => from <= object && object <= to));
    this.picture.reveal(covered.at(-1));
    markRule(this.answer.rules, rule);
  }

  /** Returns the shapes that it marked. They stand in the order of their objects. */
  markObjects(name: string, isMarked: (object: number) => boolean): SVGElement[] {
    return this.picture.all('.object').filter((shape, object) => shape.classList.toggle(name, isMarked(object)));
  }

  /** Gives a class to some objects and edges, and takes it from all others. Returns what has it. */
  markAll(name: string, marks = NO_MARKS): SVGElement[] {
    const objects = new Set(marks.objects);
    const edges = new Set(marks.edges);
    const lines = this.picture
      .all('[data-edge]')
      .filter((line) => line.classList.toggle(name, edges.has(Number(line.dataset.edge))));
    return [...this.markObjects(name, (object) => objects.has(object)), ...lines];
  }

  selectMarks(marks: Marks): void {
    this.selectObject(marks.objects.length === 1 ? (marks.objects[0] ?? -1) : -1);
    this.selection = marks;
    this.picture.reveal(this.markAll('selected', marks)[0]);
  }

  point(objects: number[]): void {
    this.markAll('pointed', { objects, edges: [] });
  }

  /** The drawing comes with its errors painted. */
  private paintWarnings(): void {
    const warnings = this.answer.verdict?.findings.filter(({ severity }) => severity === 'warning') ?? [];
    const objects = warnings.flatMap(({ marks }) => marks?.objects ?? []);
    this.markAll('warned', { objects, edges: warnings.flatMap(({ marks }) => marks?.edges ?? []) });
  }

  private selectObject(object: number): void {
    this.select(object < 0 ? -1 : this.leafOf(object));
  }

  /** A leaf has no attributes, so for one those of the node above it are shown. */
  private select(node: number): void {
    const owner = this.objectAt(node) >= 0 ? this.tree.outline.parent(node) : node;
    if (this.answer.tree && Math.max(owner, 0) !== this.described) this.showAttributes(Math.max(owner, 0));
    this.highlight(node);
  }

  private highlight(node: number): void {
    const { tree, rules } = this.answer;
    this.node = node;
    this.object = this.objectAt(node);
    const inside = tree && node >= 0 ? tree.objects.slice(node, this.tree.outline.end(node)) : [this.object];
    this.selection = {
      objects: inside.filter((object): object is number => object !== null && object >= 0),
      edges: [],
    };
    this.markObjects('covered', () => false);
    const objects = this.markAll('selected', this.selection);
    const parts = this.picture.all('.outline, .link[data-node]').filter((part) => {
      const { node: outer, innerNode: inner = outer } = part.dataset;
      return part.classList.toggle('selected', Number(outer) <= node && node <= Number(inner));
    });
    this.picture.reveal(parts[0] ?? objects[0]);
    this.tree.select(node);
    this.attributes.selectHolderOf(this.object);
    markRule(rules, this.ruleAt(node));
    this.events.selected(false);
  }

  private showAttributes(node: number): void {
    const owner = `${this.answer.tree?.symbols[node] ?? ''}${node === 0 ? ', the root' : ''}`;
    this.described = node;
    this.attributes.show(node === 0 ? this.answer : {}, owner);
    if (node === 0) return;
    this.events.describe(node, (answer) => {
      if (this.described !== node) return;
      this.attributes.show(answer, owner);
      this.attributes.selectHolderOf(this.object);
    });
  }

  private clickPicture(target: Element): void {
    const part = target.closest<SVGElement>('.object, [data-node]');
    const object = part ? this.picture.all('.object').indexOf(part) : -1;
    this.select(object >= 0 ? this.leafOf(object) : Number(part?.dataset.innerNode ?? part?.dataset.node ?? -1));
    if (object >= 0 && this.object < 0) {
      // An ignored object is in no tree, and can still be asked about.
      this.object = object;
      this.selection = { objects: [object], edges: [] };
      this.markAll('selected', this.selection);
    }
    reveal(this.answer.places?.[object]);
    if (this.object >= 0) this.events.selected(true);
  }

  private objectAt(node: number): number {
    return this.answer.tree ? (this.answer.tree.objects[node] ?? -1) : node;
  }

  private leafOf(object: number): number {
    return this.answer.tree?.objects.indexOf(object) ?? object;
  }

  /** A leaf has the rule that took it. */
  private ruleAt(node: number): number | null | undefined {
    return this.answer.tree?.rules[node] ?? this.answer.tree?.rules[this.tree.outline.parent(node)];
  }

  private nodeLabel(node: number): Child[] {
    const { tree, objects, faulty } = this.answer;
    const symbol = tree?.symbols[node];
    const object = this.objectAt(node);
    if (object < 0) {
      return [element('span', 'symbol', symbol), element('span', 'muted', `rule ${String(tree?.rules[node])}`)];
    }
    return [
      symbol !== undefined && symbol !== objects?.texts[object] && element('span', '', symbol),
      element('span', 'value', describe(objects, object)),
      faulty?.includes(object) && element('span', 'failed', 'at fault'),
    ];
  }
}
