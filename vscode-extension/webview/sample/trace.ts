// An engine's steps, with a slider. They are fetched a page at a time.
import type { SampleAnswer, Step } from '../../src/schema';
import { button, element, withAttributes } from '../dom';
import { Channel } from '../host';
import { indices, List } from '../list';

const MAX_KEPT_STEPS = 50_000;

export class Trace {
  readonly root: HTMLElement;
  private readonly channel: Channel<SampleAnswer>;
  private readonly slider = withAttributes(element('input'), { type: 'range', min: 1, 'aria-label': 'Step' });
  private readonly position = element('span', 'position');
  private readonly list: List;
  private readonly steps = new Map<number, Step>();
  private choice: object = {};
  private count = 0;
  private isFetching = false;

  constructor(
    method: 'sample' | 'preview',
    private readonly stepped: (step: Step) => void,
  ) {
    this.channel = new Channel(method);
    this.list = new List('Trace', 'listbox', {
      render: (first, end) => indices(first, end).map((index) => this.row(index)),
      selected: this.announce.bind(this),
    });
    const move = (by: number) => (): void => {
      this.list.choose(this.list.selection + by);
    };
    this.slider.addEventListener('input', () => {
      this.list.choose(this.slider.valueAsNumber - 1);
    });
    const controls = [button('‹', move(-1), 'Previous step'), this.slider, button('›', move(1), 'Next step')];
    const bar = element('div', 'bar', element('h2', '', 'Trace'), ...controls, this.position);
    this.root = element('section', 'pane trace', bar, this.list.root);
    this.root.hidden = true;
  }

  /** Traces the parse that `choice` names. */
  open(choice: object): void {
    this.close();
    this.root.hidden = false;
    this.choice = choice;
    this.fetch(0);
  }

  close(): void {
    this.channel.cancel();
    this.root.hidden = true;
    this.steps.clear();
    this.count = 0;
    this.position.textContent = '';
    this.list.resize(0);
  }

  private fetch(step: number): void {
    this.isFetching = true;
    this.channel.ask({ ...this.choice, step }, ({ trace, problem }) => {
      if (!trace?.count) {
        this.position.textContent = problem ?? 'The engine took no steps.';
        return;
      }
      const wasShown = this.steps.has(this.list.selection);
      if (this.steps.size > MAX_KEPT_STEPS) this.steps.clear();
      trace.steps.forEach((each, offset) => this.steps.set(trace.first + offset, each));
      this.isFetching = false;
      this.count = trace.count;
      this.slider.max = String(trace.count);
      this.list.resize(trace.count);
      if (this.list.selection < 0) this.list.choose(0);
      else if (!wasShown) this.announce(this.list.selection);
    });
  }

  private announce(index: number): void {
    this.slider.valueAsNumber = index + 1;
    this.position.textContent = `Step ${String(index + 1)} of ${String(this.count)}`;
    const step = this.steps.get(index);
    if (step) this.stepped(step);
  }

  private row(index: number): HTMLElement {
    const step = this.steps.get(index);
    if (!step && !this.isFetching) this.fetch(index);
    const row = element(
      'div',
      this.steps.get(this.list.selection)?.from.includes(index + 1) ? 'row source' : 'row',
      element('span', 'number muted', String(index + 1)),
      element('span', 'operation', step?.operation ?? '…'),
      element('span', 'code', step?.item),
      element('span', 'muted', step?.from.length ? `from ${step.from.join(', ')}` : ''),
    );
    return withAttributes(row, { role: 'option', title: step?.item ?? '' });
  }
}
