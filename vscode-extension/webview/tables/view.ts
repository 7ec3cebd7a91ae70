// The tables view: a tab for each table that applies, and one for the conflicts.
import type { Answer, ConflictChoice, TableAnswer } from '../../src/schema';
import { button, element, fill, withAttributes } from '../dom';
import { Channel, host } from '../host';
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
  private readonly tabs = withAttributes(element('div', 'tabs'), { role: 'tablist' });
  private readonly conflict = new ConflictPane();
  private readonly table = new TablePane((choice) => {
    this.conflict.choice = choice;
    this.open(CONFLICTS);
  }, this.refresh.bind(this));
  private readonly text = new Channel<string | Answer>('tablesAsText');
  private readonly bar = element('div', 'tab-bar', this.tabs, button('Copy', this.copy.bind(this)));
  readonly root = element('main', '', this.bar, this.table.root, this.conflict.root);
  private tab: string | undefined;

  constructor(conflict: ConflictChoice | undefined) {
    if (conflict) [this.tab, this.conflict.choice] = [CONFLICTS, conflict];
    this.tabs.addEventListener('keydown', ({ key, target }) => {
      const { previousElementSibling: previous, nextElementSibling: next } = target as Element;
      const neighbour = key === 'ArrowLeft' ? previous : key === 'ArrowRight' ? next : null;
      if (neighbour instanceof HTMLElement) neighbour.click();
    });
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
    });
  }

  hearNews(): void {
    if (this.tab === CONFLICTS) this.conflict.hearNews();
  }

  private copy(): void {
    const copy = (text: string | Answer): void => {
      host.postMessage(typeof text === 'string' ? { type: 'copy', text } : { type: 'fail', message: text.problem ?? '' });
    };
    if (this.tab === CONFLICTS) copy(this.conflict.text());
    else this.text.ask({}, copy);
  }

  private open(tab: string): void {
    this.tab = tab;
    this.refresh();
  }

  private showTabs({ kinds = [], conflictCount = 0 }: TableAnswer): void {
    const hadFocus = this.tabs.contains(document.activeElement);
    const names = conflictCount > 0 || this.tab === CONFLICTS ? [...kinds, CONFLICTS] : kinds;
    const tabs = names.map((name) => {
      const tab = button(TITLES[name] ?? `Conflicts (${String(conflictCount)})`, this.open.bind(this, name));
      return withAttributes(tab, {
        role: 'tab',
        'aria-selected': name === this.tab,
        tabindex: name === this.tab ? 0 : -1,
      });
    });
    fill(this.tabs, tabs);
    if (hadFocus) tabs[names.indexOf(this.tab ?? '')]?.focus();
  }
}
