// The sample view and the preview: what to parse and how, the verdict, and the panes.
import type { Marks, SampleAnswer } from '../../src/schema';
import type { GrammarCursor, PictureChoice, PicturePlace } from '../../src/views/messages';
import { button, clamp, element, fill, Picker, withAttributes } from '../dom';
import { copyButton } from '../exporting';
import { Channel, remember } from '../host';
import { Tabs } from '../tabs';
import { Inspector } from './inspector';
import { Panes } from './panes';
import { Trace } from './trace';
import { asText, verdictLines } from './verdict';

/** What goes with one request alone. */
interface Extras {
  /** The repairs take a while, so they are asked for only once the rest is shown. */
  repairs?: boolean;
  /** The selection in the tab that has just been left. */
  follow?: Marks & { layer?: number };
}

const NEW_PICTURE = { from: undefined, tree: 0 };

export class SampleView {
  readonly root: HTMLElement;
  private choice: PictureChoice;
  private answer: SampleAnswer = {};
  private isTracing = false;
  /** Whether the panes show an answer to the choice as it is now. They then outlast a text that is broken. */
  private hasDrawing = false;
  /** Whether the user has picked the picture since the last answer, so that it is to take the focus. */
  private isPicked = true;
  /** Whether the last answer had no picture, which may be only because the server has yet to notice a file. */
  private hasFailed = false;
  private readonly kind: 'sample' | 'preview';
  private readonly channel: Channel<SampleAnswer>;
  private readonly nodes: Channel<SampleAnswer>;
  private readonly selections = new Channel<null>('select');
  private readonly layers = new Tabs('Layers');
  private readonly layerBar = element('div', 'tab-bar', this.layers.root);
  private readonly inspector: Inspector;
  private readonly verdict = withAttributes(element('div', 'verdict'), { role: 'status' });
  private readonly treeNumber = element('span', 'position');
  private readonly treeStepper = element('span', 'bar stepper');
  private readonly start = button('Start here', this.startAtSelection.bind(this));
  private readonly traceButton = button('Trace', this.toggleTrace.bind(this));
  private readonly panes: Panes = new Panes({
    selected: this.noteSelection.bind(this),
    describe: (node, answered) => {
      this.nodes.ask({ ...this.choice, node }, answered);
    },
    explain: (expression) => {
      this.inspector.ask(expression);
    },
  });
  private readonly trace: Trace;
  private readonly grammars = new Picker('Grammar', (index) => {
    this.change({
      ...NEW_PICTURE,
      grammar: this.answer.grammars?.[index],
      start: undefined,
      engine: undefined,
      layer: undefined,
    });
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

  constructor({
    view,
    question = '',
    selected = -1,
    camera,
    ...choice
  }: { view: 'sample' | 'preview' } & PicturePlace) {
    this.choice = choice;
    this.kind = view;
    this.channel = new Channel(view);
    this.nodes = new Channel(view);
    this.inspector = new Inspector(view, {
      choice: () => this.choice,
      selectedId: this.selectedId.bind(this),
      matched: (marks) => this.panes.markAll('matched', marks),
      pointed: this.panes.point.bind(this.panes),
      typed: this.remember.bind(this),
    });
    this.inspector.box.value = question;
    this.panes.node = selected;
    this.panes.picture.camera = camera;
    this.panes.picture.moved = this.remember.bind(this);
    this.layerBar.hidden = true;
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
    const copy = copyButton(() => [asText(this.answer), this.inspector.text()].filter(Boolean).join('\n'));
    const bar = element('div', 'bar top', ...pickers, this.start, this.traceButton, copy, this.treeStepper);
    this.root = element(
      'main',
      '',
      bar,
      this.layerBar,
      this.verdict,
      this.panes.root,
      this.trace.root,
      this.inspector.root,
    );
  }

  refresh(extras: Extras = {}): void {
    this.channel.ask({ ...this.choice, ...extras, focus: this.isPicked }, (answer) => {
      this.hasFailed = !answer.objects;
      const isBroken = this.hasDrawing && !answer.objects;
      fill(this.verdict, verdictLines(answer, this.panes));
      this.panes.root.classList.toggle('outdated', isBroken);
      if (isBroken) return;
      this.answer = answer;
      this.hasDrawing = answer.objects !== undefined;
      this.isPicked &&= !this.hasDrawing;
      // The sample may have been given another name.
      this.choice = { ...this.choice, ...answer.sample };
      // The server opens a sample on a failed picture, which must stay in view once it is mended.
      this.choice.file = answer.file ?? this.choice.file;
      this.choice.page = answer.page ?? this.choice.page;
      this.choice.tree = answer.trees?.shown ?? this.choice.tree;
      // An edit can take the chosen engine away.
      if (this.choice.engine && answer.engines?.every(({ name }) => name !== this.choice.engine)) {
        this.change({ engine: undefined });
        return;
      }
      this.showControls(answer);
      this.remember();
      // What the user has selected meanwhile stays selected when the repairs come.
      const { selection } = this.panes;
      this.panes.show(
        extras.repairs && selection.objects.length + selection.edges.length > 0
          ? { ...answer, marked: selection }
          : answer,
      );
      this.showStart();
      this.inspector.refresh();
      if (answer.faulty && !extras.repairs && answer.layer === undefined) this.refresh({ repairs: true });
    });
  }

  /** A preview shows the picture that the cursor is in. */
  followCursor(): void {
    if (this.kind !== 'preview' || (this.answer.pages?.length ?? 0) < 2) return;
    this.choice.page = undefined;
    this.refresh();
  }

  hearNews(): void {
    if (this.hasFailed) this.refresh();
  }

  /** The live values are those of the picture that is in sight. */
  takeFocus(): void {
    this.isPicked = true;
    this.refresh();
  }

  followGrammarCursor(cursor: GrammarCursor): void {
    this.inspector.followCursor(cursor);
  }

  private change(changes: PictureChoice, extras: Extras = {}): void {
    this.choice = { ...this.choice, ...changes };
    this.hasDrawing = false;
    this.isPicked = true;
    this.remember();
    this.refresh(extras);
  }

  private remember(): void {
    remember({
      view: this.kind,
      ...this.choice,
      question: this.inspector.box.value,
      selected: this.panes.node,
      camera: this.panes.picture.camera,
    });
  }

  private selectedId(): string | undefined {
    return this.answer.objects?.ids[this.panes.object];
  }

  private noteSelection(isClick: boolean): void {
    const { grammar, layer } = this.answer;
    const { object } = this.panes;
    this.start.disabled = object < 0;
    this.remember();
    if (isClick && this.takesStart()) this.startAtSelection();
    const whose = grammar === undefined ? {} : { uri: grammar };
    this.selections.ask({ ...whose, layer, object: this.selectedId() ?? null }, () => undefined);
    this.inspector.refreshMatches();
    for (const line of this.verdict.querySelectorAll<HTMLElement>('.finding')) {
      line.classList.toggle('selected', line.dataset.objects?.split(' ').includes(String(object)) ?? false);
    }
    if (isClick) this.verdict.querySelector('.finding.selected')?.scrollIntoView({ block: 'nearest' });
  }

  private showLayers({ layers = [], layer }: SampleAnswer): void {
    const open = (number: number | undefined): void => {
      this.panes.picture.fit();
      this.change({ ...NEW_PICTURE, layer: number }, { follow: { ...this.panes.selection, layer } });
    };
    const tabs = layers.map(({ number, name }) => ({
      title: `Layer ${String(number)}: ${name}`,
      open: open.bind(null, number),
    }));
    const chosen = layers.findIndex(({ number }) => number === layer);
    this.layers.show(
      [...tabs, { title: 'Grammar', open: open.bind(null, undefined) }],
      chosen < 0 ? layers.length : chosen,
    );
    this.layerBar.hidden = layers.length === 0;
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
    this.showLayers(answer);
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
