// The picture, the tree and the attributes, which share one selection.
import type { Objects, SampleAnswer, Step } from '../../src/schema';
import { Canvas } from '../canvas';
import { element, pane, type Child } from '../dom';
import { markRule, reveal } from '../host';
import { Tree } from './tree';

const TOO_LARGE = 'This picture is too large to draw here. `vgram parse --format svg` draws it.';
const MAX_INLINE_VALUE = 24;

export class Panes {
  readonly picture = new Canvas('Picture', this.clickPicture.bind(this));
  readonly root: HTMLElement;
  private readonly lists: HTMLElement;
  private readonly fullValue = element('pre', 'full-value code');
  /** The selected leaf's object, or -1. */
  object = -1;
  private answer: SampleAnswer = {};
  private readonly treePane: HTMLElement;
  private readonly attributePane: HTMLElement;
  private readonly tree = new Tree('Tree', {
    label: this.nodeLabel.bind(this),
    selected: this.select.bind(this),
    activated: (node) => {
      const place = this.answer.places?.[this.objectAt(node)];
      if (place) reveal(place, true);
      else markRule(this.answer.rules, this.ruleAt(node), true);
    },
  });
  private readonly attributes = new Tree('Attributes', {
    label: this.attributeLabel.bind(this),
    selected: (index) => {
      const { object, value = '', text = value } = this.answer.attributes?.[index] ?? {};
      this.select(object === undefined ? 0 : this.leafOf(object));
      if (value.length > MAX_INLINE_VALUE) this.fullValue.textContent = text;
      this.attributes.select(index);
    },
    activated: () => {
      markRule(this.answer.rules, this.ruleAt(0), true);
    },
  });

  /** `selected` hears of every new selection, and whether it was a click on an object of the picture. */
  constructor(private readonly selected: (isClick: boolean) => void) {
    this.treePane = pane('Tree', this.tree.root);
    this.attributePane = pane('Attributes', this.attributes.root, this.fullValue);
    this.lists = element('div', 'columns', this.treePane, this.attributePane);
    this.root = element('div', 'panes', this.picture.root, this.lists);
  }

  show(answer: SampleAnswer): void {
    const { svg, tree, objects, attributes = [] } = (this.answer = answer);
    if (svg) this.picture.show(svg);
    else this.picture.say(svg === null ? TOO_LARGE : '');
    // The verdict has the reasons already.
    if (svg && answer.faulty) this.picture.crop('.background, .message, .remark');
    this.root.classList.toggle('beside', Boolean(svg) && this.picture.isTall);
    this.lists.hidden = !objects;
    this.attributePane.hidden = attributes.length === 0;
    const cost = tree && tree.cost !== '0' ? `, cost ${tree.cost}` : '';
    this.treePane.firstElementChild?.replaceChildren(tree ? `Tree${cost}` : 'Objects');
    // Without a tree the objects are listed, so that the keyboard can still reach them.
    this.tree.show(tree?.depths ?? objects?.ids.map(() => 0) ?? []);
    this.attributes.show(attributes.map(({ depth }) => depth));
    this.select(-1);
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

  private select(node: number): void {
    const { tree, attributes, rules } = this.answer;
    this.object = this.objectAt(node);
    this.fullValue.textContent = '';
    const inside = new Set(tree && node >= 0 ? tree.objects.slice(node, this.tree.outline.end(node)) : [this.object]);
    this.markObjects('covered', () => false);
    const objects = this.markObjects('selected', (object) => inside.has(object));
    const parts = this.picture.all('.outline, .link').filter((part) => {
      const { node: outer, innerNode: inner = outer } = part.dataset;
      return part.classList.toggle('selected', Number(outer) <= node && node <= Number(inner));
    });
    this.picture.reveal(parts[0] ?? objects[0]);
    this.tree.select(node);
    this.attributes.select(attributes?.findIndex(({ object }) => object === this.object) ?? -1);
    markRule(rules, this.ruleAt(node));
    this.selected(false);
  }

  private clickPicture(target: Element): void {
    const part = target.closest<SVGElement>('.object, [data-node]');
    const object = part ? this.picture.all('.object').indexOf(part) : -1;
    this.select(object >= 0 ? this.leafOf(object) : Number(part?.dataset.innerNode ?? part?.dataset.node ?? -1));
    reveal(this.answer.places?.[object]);
    if (this.object >= 0) this.selected(true);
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
    const [symbol, object] = [tree?.symbols[node], this.objectAt(node)];
    if (object < 0)
      return [element('span', 'symbol', symbol), element('span', 'muted', `rule ${String(tree?.rules[node])}`)];
    return [
      symbol !== undefined && symbol !== objects?.texts[object] && element('span', '', symbol),
      element('span', 'value', describe(objects, object)),
      faulty?.includes(object) && element('span', 'failed', 'at fault'),
    ];
  }

  private attributeLabel(index: number): Child[] {
    const { name, value, object } = this.answer.attributes?.[index] ?? {};
    const text = object === undefined ? value : describe(this.answer.objects, object);
    return [element('span', 'symbol', name), text !== undefined && element('span', 'value', `= ${text}`)];
  }
}

function describe(objects: Objects | undefined, object: number): string {
  return `${JSON.stringify(objects?.texts[object] ?? '')} (id ${objects?.ids[object] ?? ''})`;
}
