// The sample view and the preview: what to parse and how, the verdict, and the panes.
import type { SampleAnswer } from '../../src/schema';
import type { Target } from '../../src/views/messages';
import { button, clamp, element, fill, Picker, withAttributes } from '../dom';
import { copyButton } from '../exporting';
import { Channel, remember } from '../host';
import { Panes } from './panes';
import { Trace } from './trace';
import { asText, verdictLines } from './verdict';

interface Choice {
  name?: string;
  index?: number;
  grammar?: string;
  start?: string;
  file?: string;
  page?: number;
  engine?: string;
  from?: string;
  tree?: number;
}

const NEW_PICTURE = { from: undefined, tree: 0 };

export class SampleView {
  readonly root: HTMLElement;
  private choice: Choice;
  private answer: SampleAnswer = {};
  private isTracing = false;
  /** Whether the panes show an answer to the choice as it is now. They then outlast a text that is broken. */
  private hasDrawing = false;
  private readonly isPreview: boolean;
  private readonly channel: Channel<SampleAnswer>;
  private readonly verdict = withAttributes(element('div', 'verdict'), { role: 'status' });
  private readonly treeNumber = element('span', 'position');
  private readonly treeStepper = element('span', 'bar stepper');
  private readonly start = button('Start here', this.startAtSelection.bind(this));
  private readonly traceButton = button('Trace', this.toggleTrace.bind(this));
  private readonly panes: Panes = new Panes((isClick) => {
    this.start.disabled = this.panes.object < 0;
    if (isClick && this.takesStart()) this.startAtSelection();
  });
  private readonly trace: Trace;
  private readonly grammars = new Picker('Grammar', (index) => {
    this.change({ ...NEW_PICTURE, grammar: this.answer.grammars?.[index], start: undefined, engine: undefined });
  });
  private readonly starts = new Picker('Start symbol', (index) => {
    this.change({ ...NEW_PICTURE, start: this.answer.starts?.[index] });
  });
  private readonly files = new Picker('File', (index) => {
    this.panes.picture.fit();
    this.change({ ...NEW_PICTURE, file: this.answer.files?.[index], page: 0 });
  });
  private readonly pages = new Picker('Page', (page) => {
    this.panes.picture.fit();
    this.change({ ...NEW_PICTURE, page });
  });
  private readonly engines = new Picker('Engine', (index) => {
    this.change({ engine: this.answer.engines?.[index]?.name });
  });

  constructor({ view, ...choice }: Extract<Target, { view: 'sample' | 'preview' }>) {
    this.choice = choice;
    this.isPreview = view === 'preview';
    this.channel = new Channel(view);
    this.trace = new Trace(view, this.panes.showStep.bind(this.panes));
    const step = (by: number) => (): void => {
      const last = (this.answer.trees?.reachable ?? 1) - 1;
      this.change({ tree: clamp((this.choice.tree ?? 0) + by, 0, last) });
    };
    fill(this.treeStepper, [
      button('‹', step(-1), 'Previous tree'),
      this.treeNumber,
      button('›', step(1), 'Next tree'),
    ]);
    this.treeStepper.hidden = true;
    this.start.title = 'Start the parse at the selected object';
    this.traceButton.setAttribute('aria-pressed', 'false');
    const pickers = [this.grammars, this.starts, this.files, this.pages, this.engines].map(({ root }) => root);
    const copy = copyButton(() => asText(this.answer));
    const bar = element('div', 'bar top', ...pickers, this.start, this.traceButton, copy, this.treeStepper);
    this.root = element('main', '', bar, this.verdict, this.panes.root, this.trace.root);
  }

  /** The repairs take a while, so they are asked for only once the rest is shown. */
  refresh(repairs = false): void {
    this.channel.ask({ ...this.choice, repairs }, (answer) => {
      const isBroken = this.hasDrawing && !answer.objects;
      fill(this.verdict, verdictLines(answer));
      this.panes.root.classList.toggle('outdated', isBroken);
      if (isBroken) return;
      [this.answer, this.hasDrawing] = [answer, answer.objects !== undefined];
      // The server opens a sample on a failed picture, which must stay in view once it is mended.
      this.choice.file = answer.file ?? this.choice.file;
      if (!this.isPreview) this.choice.page = answer.page ?? this.choice.page;
      this.choice.tree = answer.trees?.shown ?? this.choice.tree;
      // An edit can take the chosen engine away.
      if (this.choice.engine && answer.engines?.every(({ name }) => name !== this.choice.engine)) {
        this.change({ engine: undefined });
        return;
      }
      this.showControls(answer);
      this.panes.show(answer);
      this.showStart();
      if (answer.faulty && !repairs) this.refresh(true);
    });
  }

  /** A preview shows the picture that the cursor is in. */
  followCursor(): void {
    if (!this.isPreview || (this.answer.pages?.length ?? 0) < 2) return;
    this.choice.page = undefined;
    this.refresh();
  }

  private change(changes: Partial<Choice>): void {
    this.choice = { ...this.choice, ...changes };
    this.hasDrawing = false;
    if (this.isPreview) remember({ view: 'preview', grammar: this.choice.grammar, start: this.choice.start });
    this.refresh();
  }

  private engine(): string | undefined {
    return this.choice.engine ?? this.answer.verdict?.engine;
  }

  private takesStart(): boolean {
    return this.answer.engines?.some(({ name, starts }) => starts && name === this.engine()) ?? false;
  }

  /** The start changes only the trace, so the trees need no new parse unless the engine must change. */
  private startAtSelection(): void {
    this.choice.from = this.answer.objects?.ids[this.panes.object];
    if (this.takesStart()) this.showStart();
    else this.change({ engine: this.answer.engines?.find(({ starts }) => starts)?.name });
  }

  private showStart(): void {
    const start = this.takesStart() ? this.answer.objects?.ids.findIndex((id) => id === this.choice.from) : -1;
    this.panes.markObjects('start', (object) => object === start);
    if (this.isTracing) this.trace.open({ ...this.choice, engine: this.engine() });
  }

  private toggleTrace(): void {
    this.isTracing = !this.isTracing;
    this.traceButton.setAttribute('aria-pressed', String(this.isTracing));
    this.root.classList.toggle('tracing', this.isTracing);
    this.trace.close();
    this.panes.markObjects('covered', () => false);
    this.showStart();
  }

  private showControls(answer: SampleAnswer): void {
    const { grammars = [], grammar = '', starts = [], start = '' } = answer;
    const { files = [], file = '', pages = [], page = 0, engines = [], trees } = answer;
    this.grammars.offer(grammars.map(grammarName), grammars.indexOf(grammar), 1);
    this.starts.offer(starts, starts.indexOf(start), 1);
    this.files.offer(files, files.indexOf(file), 1);
    this.pages.offer(pages, page);
    const names = engines.map(({ name }) => name);
    this.engines.offer(names, names.indexOf(this.engine() ?? ''), 1);
    this.start.hidden = !engines.some(({ starts }) => starts);
    this.treeStepper.hidden = !trees || trees.reachable < 2;
    if (!trees) return;
    const limit = String(trees.reachable) === trees.count ? '' : `the first ${String(trees.reachable)} of `;
    this.treeNumber.textContent = `Tree ${String(trees.shown + 1)} of ${limit}${trees.count}`;
  }
}

/** Names a grammar by its file, with the folder if another has the same name. */
function grammarName(uri: string, _index: number, all: string[]): string {
  const ending = (each: string, parts: number): string => decodeURIComponent(each.split('/').slice(-parts).join('/'));
  return ending(uri, all.some((other) => other !== uri && ending(other, 1) === ending(uri, 1)) ? 2 : 1);
}
