// A conflict's example, with its two derivations side by side.
import type { ConflictAnswer, ConflictChoice, Derivation } from '../../src/schema';
import { Canvas } from '../canvas';
import { element, fill, link, Picker, prose } from '../dom';
import { Channel, mark, markRule } from '../host';
import { drawDerivation } from './derivation';

export class ConflictPane {
  choice: ConflictChoice = { index: 0 };
  private answer: ConflictAnswer = {};
  private readonly channel = new Channel<ConflictAnswer>('conflict');
  private readonly picker = new Picker('Conflict', (index) => {
    this.choice = { index, message: this.answer.messages?.[index] };
    this.refresh();
  });
  private readonly words = element('div', 'verdict');
  private readonly sides = element('div', 'columns sides');
  readonly root = element('div', 'stack', element('div', 'bar', this.picker.root), this.words, this.sides);

  refresh(): void {
    this.channel.ask(this.choice, this.show.bind(this));
  }

  /** Asks again, but leaves the view alone unless the search has found something better. */
  hearNews(): void {
    this.channel.ask(this.choice, (answer) => {
      if (JSON.stringify(answer) !== JSON.stringify(this.answer)) this.show(answer);
    });
  }

  text(): string {
    const { messages = [], index = -1, notes = [], derivations = [] } = this.answer;
    const trees = derivations.flatMap(({ title, nodes }) => [
      '',
      title,
      ...nodes.map(({ depth, symbol, link }) => '  '.repeat(depth + 1) + (link ? `<${link}> ` : '') + symbol),
    ]);
    return [messages[index] ?? '', ...notes, ...trees, ''].join('\n');
  }

  private show(answer: ConflictAnswer): void {
    const { messages = [], index = -1, notes = [], derivations = [], problem } = (this.answer = answer);
    const message = messages[index];
    if (message !== undefined) this.choice = { index, message };
    const numbered = messages.map(
      (text, each) => `${String(each + 1)} of ${String(messages.length)}: ${text.replaceAll('`', '')}`,
    );
    this.picker.offer(numbered, index, index < 0 ? 1 : 2);
    fill(this.words, [
      message && prose('headline', message),
      ...notes.map((note) => prose('', note)),
      problem && prose('problem', problem),
    ]);
    fill(
      this.sides,
      derivations.map((derivation) => this.side(derivation)),
    );
    mark(answer);
  }

  private side(derivation: Derivation): HTMLElement {
    const { rules } = this.answer;
    const { rule, svg, title } = derivation;
    const tree = new Canvas(`Derivation. ${title}`, (target) => {
      markRule(rules, Number(target.closest('[data-rule]')?.getAttribute('data-rule')));
    });
    tree.show(drawDerivation(derivation));
    const picture = svg === null ? undefined : new Canvas(`Picture. ${title}`);
    picture?.show(svg ?? '');
    return element(
      'section',
      'pane',
      link(prose('', title), markRule.bind(null, rules, rule, true)),
      tree.root,
      picture?.root,
    );
  }
}
