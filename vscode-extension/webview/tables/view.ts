// The tables view: a tab for each table that applies, and one for the conflicts.
import type { Answer, ConflictChoice, TableAnswer } from '../../src/schema';
import { button, element } from '../dom';
import { Channel, host, remember } from '../host';
import { Tabs } from '../tabs';
import { ConflictPane } from './conflict';
import { TablePane } from './table';

const CONFLICTS = 'conflicts';
const TITLES: Partial<Record<string, string>> = {
  lr: 'Forward',
  reverse: 'Reverse',
  joint: 'Joint graphs',
  prediction: 'Prediction',
  head: 'Heads',
};

export class TablesView {
  private readonly channel = new Channel<TableAnswer>('table');
  private readonly tabs = new Tabs('Tables');
  private readonly conflict = new ConflictPane();
  private readonly table = new TablePane((choice) => {
    this.conflict.choice = choice;
    this.open(CONFLICTS);
  }, this.refresh.bind(this));
  private readonly text = new Channel<string | Answer>('tablesAsText');
  private readonly bar = element('div', 'tab-bar', this.tabs.root, button('Copy', this.copy.bind(this)));
  readonly root = element('main', '', this.bar, this.table.root, this.conflict.root);

  constructor(
    private tab: string | undefined,
    row: number | undefined,
    conflict: ConflictChoice | undefined,
  ) {
    this.table.row = row ?? 0;
    this.table.moved = this.remember.bind(this);
    if (conflict) {
      this.tab ??= CONFLICTS;
      this.conflict.choice = conflict;
    }
    this.conflict.root.addEventListener('change', this.remember.bind(this));
  }

  refresh(): void {
    const showsConflicts = this.tab === CONFLICTS;
    this.table.root.hidden = showsConflicts;
    this.conflict.root.hidden = !showsConflicts;
    if (showsConflicts) this.conflict.refresh();
    this.channel.ask({ kind: this.tab }, (table) => {
      if (!showsConflicts) {
        this.tab = table.kind ?? this.tab;
        this.table.show(table);
      }
      this.showTabs(table);
      this.remember();
    });
  }

  hearNews(): void {
    if (this.tab === CONFLICTS) this.conflict.hearNews();
  }

  private remember(): void {
    remember({ view: 'tables', tab: this.tab, row: this.table.row, conflict: this.conflict.choice });
  }

  private copy(): void {
    const copy = (text: string | Answer): void => {
      host.postMessage(
        typeof text === 'string' ? { type: 'copy', text } : { type: 'fail', message: text.problem ?? '' },
      );
    };
    if (this.tab === CONFLICTS) copy(this.conflict.text());
    else this.text.ask({}, copy);
  }

  private open(tab: string): void {
    this.tab = tab;
    this.refresh();
  }

  private showTabs({ kinds = [], conflictCount = 0 }: TableAnswer): void {
    const names = conflictCount > 0 || this.tab === CONFLICTS ? [...kinds, CONFLICTS] : kinds;
    const tabs = names.map((name) => ({
      title: TITLES[name] ?? `Conflicts (${String(conflictCount)})`,
      open: this.open.bind(this, name),
    }));
    this.tabs.show(tabs, names.indexOf(this.tab ?? ''));
  }
}
