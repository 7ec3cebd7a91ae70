// A parse's outcome in words: its findings and its repairs.
import type { Finding, Repair, SampleAnswer } from '../../src/schema';
import { button, element, link, prose, type Child } from '../dom';
import { host, mark, reveal } from '../host';

export function verdictLines({ verdict, repairs = [], problem, grammar }: SampleAnswer): Child[] {
  // A grammar that is built in has no editor to go to.
  const hasEditor = !grammar?.startsWith('std:');
  return [
    problem && prose('problem', problem),
    verdict && element('div', verdict.passed ? 'passed' : 'failed', `${verdict.passed ? '✓' : '✗'} ${verdict.summary}`),
    ...(verdict?.findings.map((finding) => findingLine(finding, hasEditor)) ?? []),
    ...repairs.map(repairLine),
  ];
}

function findingLine({ text, place, range }: Finding, hasEditor: boolean): Child {
  const inGrammar = range && hasEditor ? mark.bind(null, range, true) : undefined;
  if (!place) return inGrammar ? link(prose('', text), inGrammar) : prose('', text);
  const declaration = inGrammar && link(element('span', 'muted', 'in the grammar'), inGrammar);
  return element('div', 'finding', link(prose('', text), reveal.bind(null, place, true)), declaration);
}

function repairLine({ message, edits }: Repair, index: number): Child {
  const apply = (): void => {
    host.postMessage({ type: 'apply', edits: edits ?? [] });
  };
  const words = element('span', '', `${index === 0 ? 'Repair:' : 'or'} ${message}`);
  return element('div', 'repair', words, edits ? button('Apply', apply, `Apply: ${message}`) : undefined);
}

/** The whole result, for the clipboard. */
export function asText({ verdict, repairs = [], problem, attributes = [], tree, objects }: SampleAnswer): string {
  const object = (index: number | null | undefined): string | undefined =>
    typeof index === 'number' ? `${JSON.stringify(objects?.texts[index])} (id ${objects?.ids[index] ?? ''})` : undefined;
  // A very deep tree would be nearly all spaces.
  const line = (depth: number, text: string): string => '  '.repeat(Math.min(depth, 40)) + text;
  const words = [problem, verdict?.summary, ...(verdict?.findings.map(({ text }) => text) ?? [])];
  const values = attributes.map(({ depth, name, text, value, object: index }) => {
    const shown = text ?? value ?? object(index);
    return line(depth, shown === undefined ? name : `${name} = ${shown}`);
  });
  const nodes = tree?.symbols.map((symbol, node) =>
    line(tree.depths[node] ?? 0, `${symbol} ${object(tree.objects[node]) ?? `(rule ${String(tree.rules[node])})`}`),
  );
  const paragraphs = [words, repairs.map(({ message }) => `repair: ${message}`), values, nodes ?? []];
  const texts = paragraphs.map((lines) => lines.filter((each) => each !== undefined).join('\n'));
  return `${texts.filter((text) => text !== '').join('\n\n')}\n`;
}
