// A parse's outcome in words: its findings and its repairs.
import type { Finding, Marks, Repair, SampleAnswer } from '../../src/schema';
import { button, element, link, prose, withAttributes, type Child } from '../dom';
import { host, mark, reveal } from '../host';
import { stepList, stepText } from './steps';

/** What the lines of a verdict do in the picture. */
export interface Highlights {
  /** Selects what a finding is about. */
  selectMarks(marks: Marks): void;
  point(objects: number[]): void;
}

export function verdictLines({ verdict, repairs = [], problem }: SampleAnswer, picture: Highlights): Child[] {
  const lines = verdict?.findings.flatMap((finding) => [
    findingLine(finding, picture),
    finding.why && stepList(finding.why, picture.point.bind(picture)),
  ]);
  return [
    problem && prose('problem', problem),
    verdict && element('div', verdict.passed ? 'passed' : 'failed', `${verdict.passed ? '✓' : '✗'} ${verdict.summary}`),
    ...(lines ?? []),
    ...repairs.map(repairLine),
  ];
}

function findingLine(finding: Finding, picture: Highlights): Child {
  const { text, place, range, marks, severity } = finding;
  const inGrammar = range && mark.bind(null, finding, true);
  if (!marks) return inGrammar ? link(prose('', text), inGrammar) : prose('', text);
  const select = (): void => {
    picture.selectMarks(marks);
    reveal(place, true);
  };
  const declaration = inGrammar && link(element('span', 'muted', 'in the grammar'), inGrammar);
  const line = element('div', `finding ${severity ?? ''}`, link(prose('', text), select), declaration);
  return withAttributes(line, { 'data-objects': marks.objects.join(' ') });
}

function repairLine({ message, edits }: Repair, index: number): Child {
  const words = element('span', '', `${index === 0 ? 'Repair:' : 'or'} ${message}`);
  if (!edits) return element('div', 'repair', words);
  const apply = (event: MouseEvent): void => {
    // The second click of a double click may land on the next repair, which has taken this one's place.
    if (event.detail > 1) return;
    // All the repairs are for the text as it is now, so none can follow this one.
    for (const other of document.querySelectorAll<HTMLButtonElement>('.repair > button')) other.disabled = true;
    host.postMessage({ type: 'apply', edits });
  };
  return element('div', 'repair', words, button('Apply', apply, `Apply: ${message}`));
}

/** The whole result, for the clipboard. */
export function asText({ verdict, repairs = [], problem, attributes = [], tree, objects }: SampleAnswer): string {
  const object = (index: number | null | undefined): string | undefined =>
    typeof index === 'number'
      ? `${JSON.stringify(objects?.texts[index])} (id ${objects?.ids[index] ?? ''})`
      : undefined;
  // A very deep tree would be nearly all spaces.
  const line = (depth: number, text: string): string => '  '.repeat(Math.min(depth, 40)) + text;
  const words = [
    problem,
    verdict?.summary,
    ...(verdict?.findings.flatMap(({ text, why = [] }) => [text, ...why.map((step) => `  ${stepText(step)}`)]) ?? []),
  ];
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
