// A tree that folds, of any depth.
import { element, withAttributes, type Child } from '../dom';
import { List } from '../list';
import { Outline } from '../outline';

/** Below this, rows are indented from the shallowest in sight, and give their depth as a number. */
const MAX_INDENT = 18;

export interface Nodes {
  label(node: number): Child[];
  selected(node: number): void;
  activated(node: number): void;
}

export class Tree {
  outline = new Outline([]);
  readonly root: HTMLElement;
  private readonly list: List;
  private depths: number[] = [];
  private visible: number[] = [];
  private readonly folded = new Set<number>();

  constructor(
    name: string,
    private readonly nodes: Nodes,
  ) {
    this.list = new List(name, 'tree', {
      render: (first, end) => this.render(this.visible.slice(first, end)),
      selected: () => {
        nodes.selected(this.current());
      },
      activated: () => {
        nodes.activated(this.current());
      },
    });
    this.root = this.list.root;
    this.root.addEventListener('mousedown', ({ target }) => {
      if ((target as Element).classList.contains('twisty')) this.toggle(this.current());
    });
    this.root.addEventListener('keydown', (event) => {
      const node = this.current();
      if (node < 0 || (event.key !== 'ArrowLeft' && event.key !== 'ArrowRight')) return;
      event.preventDefault();
      const [opens, isLeaf] = [event.key === 'ArrowRight', this.outline.isLeaf(node)];
      if (!isLeaf && opens === this.folded.has(node)) this.toggle(node);
      else if (opens ? !isLeaf : this.outline.parent(node) >= 0) {
        this.list.choose(this.visible.indexOf(opens ? node + 1 : this.outline.parent(node)));
      }
    });
  }

  show(depths: number[]): void {
    this.depths = depths;
    this.outline = new Outline(depths);
    this.folded.clear();
    this.list.selection = -1;
    this.listVisible();
  }

  /** Unfolds whatever hides the node; -1 is none. */
  select(node: number): void {
    const foldedBefore = this.folded.size;
    for (const above of this.folded) if (above < node && node < this.outline.end(above)) this.folded.delete(above);
    if (this.folded.size < foldedBefore) this.listVisible();
    this.list.select(this.visible.indexOf(node));
  }

  private current(): number {
    return this.visible[this.list.selection] ?? -1;
  }

  private toggle(node: number): void {
    if (!this.folded.delete(node)) this.folded.add(node);
    this.listVisible();
  }

  private listVisible(): void {
    this.visible = [];
    for (let node = 0; node < this.depths.length; node = this.folded.has(node) ? this.outline.end(node) : node + 1) {
      this.visible.push(node);
    }
    this.list.resize(this.visible.length);
  }

  private render(nodes: number[]): HTMLElement[] {
    const depths = nodes.map((node) => this.depths[node] ?? 0);
    const base = Math.max(...depths) > MAX_INDENT ? Math.min(...depths) : 0;
    return nodes.map((node, offset) => {
      const [depth, isLeaf, isFolded] = [depths[offset] ?? 0, this.outline.isLeaf(node), this.folded.has(node)];
      const twisty = isLeaf ? element('span', 'stub') : element('span', 'twisty', isFolded ? '▸' : '▾');
      const tag = depth > MAX_INDENT && element('span', 'muted', `[${String(depth)}]`);
      const row = element(
        'div',
        'row',
        withAttributes(twisty, { 'aria-hidden': true }),
        tag,
        ...this.nodes.label(node),
      );
      row.style.paddingLeft = `${String(4 + 12 * Math.min(depth - base, MAX_INDENT))}px`;
      if (!isLeaf) row.setAttribute('aria-expanded', String(!isFolded));
      return withAttributes(row, { role: 'treeitem', 'aria-level': depth + 1, title: row.textContent });
    });
  }
}
