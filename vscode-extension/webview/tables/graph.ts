// An automaton or a joint graph, laid out by Graphviz.
import type { Answer, TableAnswer } from '../../src/schema';
import { Canvas } from '../canvas';
import { element } from '../dom';
import { Channel } from '../host';

export class Graph {
  private readonly note = element('div', 'verdict muted');
  private readonly canvas: Canvas;
  readonly root: HTMLElement;
  private readonly channel = new Channel<string | Answer>('layout');
  private dot = '';

  constructor(clicked: (state: number) => void) {
    this.canvas = new Canvas('Graph', (target) => {
      const state = stateOf(target.closest('.node'));
      if (state !== undefined) clicked(state);
    });
    this.root = element('div', 'graph-pane', this.note, this.canvas.root);
  }

  show(graph: TableAnswer['graph'], state: number | undefined): void {
    this.channel.cancel();
    this.note.textContent = graph?.note ?? '';
    if (graph?.dot === this.dot) {
      this.select(state);
      return;
    }
    const laidOut = (svg: string | Answer): void => {
      this.dot = typeof svg === 'string' ? (graph?.dot ?? '') : '';
      if (typeof svg === 'string') this.canvas.show(svg);
      else this.canvas.say(svg.problem ?? '');
      this.canvas.fit();
      this.select(state);
    };
    if (graph) this.channel.ask({ dot: graph.dot }, laidOut);
    else laidOut({});
  }

  private select(state: number | undefined): void {
    const isSelected = (node: Element): boolean => state !== undefined && stateOf(node) === state;
    this.canvas.reveal(
      this.canvas.all('.node').filter((node) => node.classList.toggle('selected', isSelected(node)))[0],
    );
  }
}

function stateOf(node: Element | null): number | undefined {
  const name = /^s(\d+)$/.exec(node?.querySelector('title')?.textContent ?? '');
  return name ? Number(name[1]) : undefined;
}
