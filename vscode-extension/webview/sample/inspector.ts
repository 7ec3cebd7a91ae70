// The box for an expression, with its value and why it has that. While the box is empty, the same is shown for the
// declaration at the cursor.

import type { Marks, SampleAnswer } from '../../src/schema';
import type { GrammarCursor, PictureChoice } from '../../src/views/messages';
import { element, fill, prose, withAttributes } from '../dom';
import { Channel } from '../host';
import { stepList, stepText } from './steps';

/** The expression is evaluated once the typing has paused for this long. */
const TYPING_MS = 150;

/** What the inspector needs of the view that it is in. */
export interface Surroundings {
  choice(): PictureChoice;
  /** The id of the selected object. */
  selectedId(): string | undefined;
  /** Hears of what the declaration at the cursor matches. */
  matched(marks: Marks | undefined): void;
  pointed(objects: number[]): void;
  typed(): void;
}

export class Inspector {
  readonly box = withAttributes(element('input', 'code'), {
    type: 'text',
    spellcheck: false,
    'aria-label': 'Expression',
    placeholder: 'An expression, such as self or len(objects)',
  });
  private readonly result = withAttributes(element('div', 'result'), { 'aria-live': 'polite' });
  readonly root = element('section', 'inspector', element('div', 'bar', this.box), this.result);
  private readonly expressions: Channel<SampleAnswer>;
  private readonly matches: Channel<SampleAnswer>;
  private cursor: GrammarCursor | undefined;
  private answer: SampleAnswer = {};
  private timer: number | undefined;

  constructor(
    method: 'sample' | 'preview',
    private readonly view: Surroundings,
  ) {
    this.expressions = new Channel(method);
    this.matches = new Channel(method);
    this.box.addEventListener('input', () => {
      clearTimeout(this.timer);
      this.timer = setTimeout(this.ask.bind(this, undefined), TYPING_MS);
    });
  }

  /** Puts an expression in the box, or takes the one that has been typed there. */
  ask(expression = this.box.value): void {
    this.box.value = expression;
    this.view.typed();
    this.refresh();
  }

  followCursor(cursor: GrammarCursor): void {
    this.cursor = cursor;
    this.refreshMatches();
  }

  refresh(): void {
    this.expressions.cancel();
    if (!this.isEmpty())
      this.expressions.ask({ ...this.view.choice(), expression: this.box.value }, this.show.bind(this));
    else if (!this.cursor) this.show({});
    this.refreshMatches();
  }

  /** What the cursor is on is tried at the selected object, so a new selection asks again. */
  refreshMatches(): void {
    if (!this.cursor) return;
    this.matches.ask({ ...this.view.choice(), cursor: this.cursor, at: this.view.selectedId() }, (answer) => {
      this.view.matched(answer.marked);
      // While the grammar is broken, the verdict says so already.
      if (this.isEmpty()) this.show({ inspection: answer.inspection });
    });
  }

  text(): string {
    return (this.answer.inspection?.steps ?? []).map((step) => `${stepText(step)}\n`).join('');
  }

  private isEmpty(): boolean {
    return this.box.value.trim() === '';
  }

  private show(answer: SampleAnswer): void {
    const { inspection, problem } = (this.answer = answer);
    const subject = inspection?.subject !== undefined && element('span', 'symbol', `${inspection.subject}: `);
    // The first step of an expression only repeats it and its value.
    const steps = inspection?.steps.filter(({ depth, value }) => depth > 0 || value === null) ?? [];
    fill(this.result, [
      problem && prose('problem', problem),
      inspection && element('div', 'answer code', subject, inspection.value),
      steps.length > 0 && stepList(steps, this.view.pointed.bind(this.view)),
    ]);
  }
}
