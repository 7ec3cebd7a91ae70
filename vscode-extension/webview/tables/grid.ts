// A table of any size. Rows are fetched a page at a time, and only the cells in sight exist.
import type { GridPage, Row, Rule, TableAnswer } from '../../src/schema';
import { element, fill, withAttributes } from '../dom';
import { Channel } from '../host';
import { indices, List } from '../list';

const MAX_KEPT_ROWS = 3000;
const MAX_COLUMN_WIDTH = 220;
const CELL_PADDING = 16;

export class Grid {
  readonly list: List;
  private readonly header = withAttributes(element('div', 'header'), { role: 'row' });
  private readonly channel = new Channel<TableAnswer>('table');
  private readonly rows = new Map<number, Row>();
  private readonly ruler = new OffscreenCanvas(1, 1).getContext('2d');
  private table: TableAnswer = {};
  private widths: number[] = [];
  private lefts: number[] = [];
  private isFetching = false;

  /** `outdated` hears that a page came from another version of the grammar. */
  constructor(
    selected: (row: number) => void,
    activated: (row: number) => void,
    private readonly outdated: () => void,
  ) {
    this.list = new List('Table', 'grid', { render: this.render.bind(this), selected, activated });
    this.list.root.classList.add('grid');
    this.list.root.prepend(this.header);
  }

  /** Takes the answer with a table's first page. */
  show(table: TableAnswer): void {
    this.channel.cancel();
    this.table = table;
    this.rows.clear();
    const style = getComputedStyle(this.list.root);
    if (this.ruler) this.ruler.font = `bold ${style.fontSize} ${style.fontFamily}`;
    this.widths = table.grid?.columns.map((title, column) => this.measure(title, column)) ?? [];
    this.list.root.setAttribute('aria-rowcount', String(table.grid?.count ?? 0));
    if (table.grid) this.add(table.grid);
    else this.list.resize(0);
  }

  rule(row: number): number | undefined {
    return this.rows.get(row)?.rule;
  }

  private get hasStates(): boolean {
    return this.table.kind === 'lr' || this.table.kind === 'reverse';
  }

  private measure(text: string, column: number): number {
    const width = Math.ceil(this.ruler?.measureText(text).width ?? 0) + CELL_PADDING;
    const isLast = column + 1 === this.table.grid?.columns.length;
    return isLast ? width : Math.min(width, MAX_COLUMN_WIDTH);
  }

  private add({ first, rows, count }: GridPage): void {
    if (this.rows.size > MAX_KEPT_ROWS) this.rows.clear();
    rows.forEach((row, offset) => {
      this.rows.set(first + offset, row);
      for (const [column, text] of row.cells) {
        this.widths[column] = Math.max(this.widths[column] ?? 0, this.measure(text, column));
      }
    });
    let right = 0;
    this.lefts = this.widths.map((width) => (right += width) - width);
    this.list.body.style.width = this.header.style.width = `${String(right)}px`;
    this.isFetching = false;
    this.list.resize(count);
  }

  private fetch(row: number): void {
    this.isFetching = true;
    this.channel.ask({ kind: this.table.kind, row }, ({ grid, version }) => {
      if (grid && version === this.table.version) this.add(grid);
      else this.outdated();
    });
  }

  private render(first: number, end: number): HTMLElement[] {
    const { scrollLeft, clientWidth } = this.list.root;
    // The state and its position stay in sight.
    const pinned = this.hasStates ? 2 : 0;
    const columns = indices(0, this.widths.length).filter((column) => {
      const left = this.lefts[column] ?? 0;
      return column < pinned || (left + (this.widths[column] ?? 0) > scrollLeft && left < scrollLeft + clientWidth);
    });
    const titles = this.table.grid?.columns ?? [];
    const firstGoto = this.hasStates ? titles.indexOf('$') + 1 : -1;
    const cell = (column: number, text: string, role: string): HTMLElement => {
      const made = element('div', 'cell', text);
      made.classList.toggle('pinned', column < pinned);
      made.classList.toggle('group', this.hasStates && (column === pinned || column === firstGoto));
      made.style.left = `${String((this.lefts[column] ?? 0) + (column < pinned ? scrollLeft : 0))}px`;
      made.style.width = `${String(this.widths[column])}px`;
      return withAttributes(made, { role, 'aria-colindex': column + 1, title: this.tip(text, column >= pinned) });
    };
    fill(
      this.header,
      columns.map((column) => cell(column, titles[column] ?? '', 'columnheader')),
    );
    return indices(first, end).map((index) => {
      const row = this.rows.get(index);
      if (!row && !this.isFetching) this.fetch(index);
      const texts = new Map(row?.cells);
      const cells = columns.map((column) => {
        const made = cell(column, texts.get(column) ?? '', 'gridcell');
        if (row?.conflicts?.includes(column)) withAttributes(made, { 'aria-invalid': true }).classList.add('conflict');
        return made;
      });
      return withAttributes(element('div', 'row', ...cells), { role: 'row', 'aria-rowindex': index + 1 });
    });
  }

  /** A cell's text, and the rules that it reduces by. */
  private tip(text: string, isAction: boolean): string {
    const reduced = this.hasStates && isAction ? [...text.matchAll(/\br(\d+)\b/g)] : [];
    const rules: Rule[] = this.table.rules ?? [];
    return [text, ...reduced.map(([name, rule]) => `${name}: ${rules[Number(rule) - 1]?.text ?? ''}`)].join('\n');
  }
}
