// A list of any length: only the rows in sight exist. It is one tab stop, and the arrow keys select.
import { clamp, element, fill, withAttributes } from './dom';

export const ROW_HEIGHT = 22;
let lastList = 0;

export interface Rows {
  /** Builds the rows from `first` up to `end`. */
  render(first: number, end: number): HTMLElement[];
  selected(index: number): void;
  /** Enter, or a double click. */
  activated?(index: number): void;
}

export class List {
  readonly root = element('div', 'list');
  readonly body = element('div', 'rows');
  selection = -1;
  private count = 0;
  private readonly name = `list${String(++lastList)}`;

  constructor(
    label: string,
    role: 'tree' | 'listbox' | 'grid',
    private readonly rows: Rows,
  ) {
    withAttributes(this.root, { role, 'aria-label': label, tabindex: 0 }).append(this.body);
    const draw = this.draw.bind(this);
    this.root.addEventListener('scroll', draw);
    new ResizeObserver(draw).observe(this.root);
    this.body.addEventListener('mousedown', (event) => {
      const index = Math.floor((event.clientY - this.body.getBoundingClientRect().top) / ROW_HEIGHT);
      // Selecting replaces the row under the pointer, which would lose the focus and the double click.
      event.preventDefault();
      this.root.focus();
      this.choose(index);
      if (event.detail === 2) rows.activated?.(index);
    });
    this.root.addEventListener('keydown', (event) => {
      const [at, page] = [this.selection, Math.max(1, Math.floor(this.root.clientHeight / ROW_HEIGHT) - 2)];
      const moves = {
        ArrowUp: at - 1,
        ArrowDown: at + 1,
        PageUp: at - page,
        PageDown: at + page,
        Home: 0,
        End: Infinity,
      };
      const next = (moves as Partial<Record<string, number>>)[event.key];
      if (next !== undefined) this.choose(next);
      else if (event.key === 'Enter' && at >= 0) rows.activated?.(at);
      else return;
      event.preventDefault();
    });
  }

  resize(count: number): void {
    this.count = count;
    if (this.selection >= count) this.selection = -1;
    this.body.style.height = `${String(count * ROW_HEIGHT)}px`;
    this.draw();
  }

  /** Selects as the user would. */
  choose(index: number): void {
    if (this.count === 0) return;
    this.select(clamp(index, 0, this.count - 1));
    this.rows.selected(this.selection);
  }

  /** Shows a selection made elsewhere; -1 is none. */
  select(index: number): void {
    this.selection = index;
    const top = index * ROW_HEIGHT;
    const room = this.root.clientHeight - this.body.offsetTop - ROW_HEIGHT;
    if (index >= 0) this.root.scrollTop = clamp(this.root.scrollTop, top - Math.max(room, 0), top);
    this.draw();
  }

  draw(): void {
    const first = Math.min(Math.floor(this.root.scrollTop / ROW_HEIGHT), this.count);
    const end = Math.min(first + Math.ceil(this.root.clientHeight / ROW_HEIGHT) + 1, this.count);
    const rows = this.rows.render(first, end);
    rows.forEach((row, offset) => {
      const index = first + offset;
      withAttributes(row, { id: `${this.name}-${String(index)}`, 'aria-selected': index === this.selection });
      row.style.top = `${String(index * ROW_HEIGHT)}px`;
    });
    fill(this.body, rows);
    this.root.setAttribute('aria-activedescendant', `${this.name}-${String(this.selection)}`);
  }
}

export function indices(first: number, end: number): number[] {
  return Array.from({ length: Math.max(end - first, 0) }, (_, offset) => first + offset);
}
