// One table, as a grid or as its automaton, and the details of the selected row.
import type { ConflictChoice, StateDetail, TableAnswer } from '../../src/schema';
import { button, clamp, element, fill, link, pane, prose, withAttributes } from '../dom';
import { Channel, markRule } from '../host';
import { Graph } from './graph';
import { Grid } from './grid';

export class TablePane {
  readonly root: HTMLElement;
  row = 0;
  /** Hears of every new row. */
  moved: (() => void) | undefined;
  private table: TableAnswer = {};
  private showsAutomaton = false;
  private readonly channel = new Channel<TableAnswer>('table');
  private readonly heading = element('div', 'verdict');
  private readonly grid: Grid;
  private readonly graph = new Graph(this.goTo.bind(this));
  private readonly detail = element('div', 'columns detail');
  private readonly state = withAttributes(element('input'), { type: 'number', min: 0 });
  private readonly automaton = button('Automaton', this.toggleAutomaton.bind(this));
  private readonly nextConflict = button('Next conflict', () => {
    const contested = this.table.contested ?? [];
    this.goTo(contested.find((state) => state > this.row) ?? contested[0] ?? 0);
  });
  private readonly bar = element(
    'div',
    'bar',
    this.automaton,
    element('label', '', 'State ', this.state),
    this.nextConflict,
  );

  constructor(
    private readonly openConflict: (choice: ConflictChoice) => void,
    outdated: () => void,
  ) {
    const activated = (row: number): void => {
      markRule(this.table.rules, this.grid.rule(row), true);
    };
    this.grid = new Grid(this.select.bind(this), activated, outdated);
    this.state.addEventListener('input', () => {
      if (Number.isInteger(this.state.valueAsNumber)) this.goTo(this.state.valueAsNumber);
    });
    this.root = element('div', 'stack', this.heading, this.bar, this.grid.list.root, this.graph.root, this.detail);
    this.arrange();
  }

  show(table: TableAnswer): void {
    this.channel.cancel();
    if (table.kind !== (this.table.kind ?? table.kind)) {
      this.row = 0;
      this.graph.show(null, undefined);
      this.grid.list.root.scrollTo(0, 0);
    }
    this.table = table;
    fill(this.heading, [table.heading, table.problem && prose('problem', table.problem)]);
    this.nextConflict.hidden = !table.contested?.length;
    this.arrange();
    this.grid.show(table);
    if (table.grid) this.goTo(this.row);
  }

  private get hasStates(): boolean {
    return this.table.grid !== undefined && (this.table.kind === 'lr' || this.table.kind === 'reverse');
  }

  private arrange(): void {
    const showsAutomaton = this.hasStates && this.showsAutomaton;
    this.automaton.setAttribute('aria-pressed', String(showsAutomaton));
    this.bar.hidden = this.detail.hidden = !this.hasStates;
    this.grid.list.root.hidden = showsAutomaton || !this.table.grid;
    this.graph.root.hidden = !showsAutomaton && !(this.table.kind === 'joint' && this.table.grid);
  }

  private toggleAutomaton(): void {
    this.showsAutomaton = !this.showsAutomaton;
    this.arrange();
    this.goTo(this.row);
  }

  private goTo(row: number): void {
    this.grid.list.choose(clamp(row, 0, Infinity));
  }

  private select(row: number): void {
    this.row = row;
    this.moved?.();
    this.state.valueAsNumber = row;
    markRule(this.table.rules, this.grid.rule(row));
    if (!this.hasStates && this.table.kind !== 'joint') return;
    this.channel.ask({ kind: this.table.kind, row, detail: true }, ({ detail, graph, problem }) => {
      if (!this.graph.root.hidden) this.graph.show(graph, detail?.state);
      const hadFocus = document.hasFocus() && this.detail.contains(document.activeElement);
      fill(this.detail, detail ? this.describe(detail) : [problem && element('div', 'problem', problem)]);
      if (hadFocus) this.detail.querySelector('button')?.focus();
    });
  }

  private describe({ state, items, itemCount, moves, conflicts }: StateDetail): HTMLElement[] {
    const examples = conflicts.map((conflict) =>
      withAttributes(link(prose('', `✗ ${conflict.message ?? ''}`), this.openConflict.bind(null, conflict)), {
        class: 'link failed',
      }),
    );
    const lines = items.map(({ text, rule }) => link(text, markRule.bind(null, this.table.rules, rule, false)));
    const rest = itemCount > items.length && element('div', 'muted', `… and ${String(itemCount - items.length)} more`);
    const targets = moves.map((move) =>
      link(`${move.symbol} → ${String(move.state)}`, this.goTo.bind(this, move.state)),
    );
    return [
      pane(`State ${String(state)}`, element('div', 'lines code', ...examples, ...lines, rest)),
      pane('Transitions', element('div', 'lines code', ...targets)),
    ];
  }
}
