// The rules view: the diagrams of the nonterminal at the cursor.
import type { RulesAnswer } from '../src/schema';
import type { Camera } from '../src/views/messages';
import { Canvas } from './canvas';
import { element, fill, Picker, prose } from './dom';
import { copyButton } from './exporting';
import { Channel, markRule, remember } from './host';

export class RulesView {
  private answer: Partial<RulesAnswer> = {};
  private readonly channel = new Channel<Partial<RulesAnswer>>('rules');
  private readonly symbols = new Picker('Symbol', (index) => {
    this.choose(this.answer.symbols?.[index]);
  });
  private readonly words = element('div', 'verdict');
  private readonly canvas = new Canvas('Rules', this.click.bind(this));
  private readonly bar = element('div', 'bar top', this.symbols.root, copyButton(this.text.bind(this)));
  readonly root = element('main', '', this.bar, this.words, this.canvas.root);

  /** `symbol` is the one that the user has chosen, until the cursor moves. */
  constructor(
    private symbol: string | undefined,
    camera: Camera | undefined,
  ) {
    this.canvas.camera = camera;
    this.canvas.moved = this.remember.bind(this);
  }

  refresh(): void {
    this.channel.ask({ symbol: this.symbol }, (answer) => {
      const { symbols = [], symbol, doc, svg, current, drawn = [], problem } = answer;
      fill(this.words, [doc ? prose('', doc) : undefined, problem && prose('problem', problem)]);
      this.canvas.root.classList.toggle('outdated', !svg);
      if (!svg) return;
      if (svg !== this.answer.svg) this.canvas.show(svg);
      if (symbol !== (this.answer.symbol ?? this.symbol)) this.canvas.fit();
      this.answer = answer;
      this.remember();
      this.symbols.offer(symbols, symbols.indexOf(symbol ?? ''), 1);
      const isCurrent = (rule: Element | null): boolean => drawn.length > 1 && ruleOf(rule) === current;
      const outlines = this.canvas.all('.rule > .outline:first-child');
      this.canvas.reveal(outlines.filter((each) => each.classList.toggle('selected', isCurrent(each)))[0]);
    });
  }

  followCursor(): void {
    this.choose(undefined);
  }

  private remember(): void {
    remember({ view: 'rules', symbol: this.answer.symbol ?? this.symbol, camera: this.canvas.camera });
  }

  private choose(symbol: string | undefined): void {
    this.symbol = symbol;
    this.refresh();
  }

  private click(target: Element): void {
    const symbol = target.closest('[data-symbol]')?.getAttribute('data-symbol');
    if (symbol && symbol !== this.answer.symbol) this.choose(symbol);
    else markRule(this.answer.rules, ruleOf(target));
  }

  private text(): string {
    return (this.answer.drawn ?? []).map((rule) => `${this.answer.rules?.[rule - 1]?.text ?? ''}\n`).join('');
  }
}

function ruleOf(part: Element | null): number {
  return Number(part?.closest('[data-rule]')?.getAttribute('data-rule'));
}
