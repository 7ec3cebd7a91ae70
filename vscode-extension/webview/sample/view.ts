// The sample view: what to parse and how, the verdict, and the panes.
import type { SampleAnswer } from '../../src/schema';
import { button, clamp, element, fill, link, Picker, prose, withAttributes } from '../dom';
import { Channel, mark } from '../host';
import { Panes } from './panes';
import { Trace } from './trace';

interface Choice {
  name: string;
  index: number;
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
  private readonly channel = new Channel<SampleAnswer>('sample');
  private readonly verdict = withAttributes(element('div', 'verdict'), { role: 'status' });
  private readonly treeNumber = element('span', 'position');
  private readonly treeStepper = element('span', 'bar stepper');
  private readonly start = button('Start here', this.startAtSelection.bind(this));
  private readonly traceButton = button('Trace', this.toggleTrace.bind(this));
  private readonly panes: Panes = new Panes((isClick) => {
    this.start.disabled = this.panes.object < 0;
    if (isClick && this.takesStart()) this.startAtSelection();
  });
  private readonly trace = new Trace(this.panes.showStep.bind(this.panes));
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

  constructor(name: string, index: number) {
    this.choice = { name, index };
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
    const controls = [this.files.root, this.pages.root, this.engines.root, this.start, this.traceButton];
    const bar = element('div', 'bar top', ...controls, this.treeStepper);
    this.root = element('main', '', bar, this.verdict, this.panes.root, this.trace.root);
  }

  refresh(): void {
    this.channel.ask(this.choice, (answer) => {
      this.answer = answer;
      // The server opens on a failed picture, which must stay in view once it is mended.
      this.choice.file = answer.file ?? this.choice.file;
      this.choice.page = answer.page ?? this.choice.page;
      this.choice.tree = answer.trees?.shown ?? this.choice.tree;
      // An edit can take the chosen engine away.
      if (this.choice.engine && answer.engines?.every(({ name }) => name !== this.choice.engine)) {
        this.change({ engine: undefined });
        return;
      }
      this.showControls(answer);
      this.showVerdict(answer);
      this.panes.show(answer);
      this.showStart();
    });
  }

  private change(changes: Partial<Choice>): void {
    this.choice = { ...this.choice, ...changes };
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

  private showControls({ files = [], file = '', pages = [], page = 0, engines = [], trees }: SampleAnswer): void {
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

  private showVerdict({ verdict, problem }: SampleAnswer): void {
    const findings = verdict?.findings.map(({ text, range }) =>
      range ? link(prose('', text), mark.bind(null, range, true)) : prose('', text),
    );
    fill(this.verdict, [
      problem && prose('problem', problem),
      verdict &&
        element('div', verdict.passed ? 'passed' : 'failed', `${verdict.passed ? '✓' : '✗'} ${verdict.summary}`),
      ...(findings ?? []),
    ]);
  }
}
