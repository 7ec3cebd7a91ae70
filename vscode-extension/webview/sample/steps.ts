// An explanation as an indented list. Each step leads to its place in the grammar, and marks its objects in the picture.

import type { WhyStep } from '../../src/schema';
import { element, link, prose, type Child } from '../dom';
import { mark } from '../host';

const INDENT_PIXELS = 14;
/** Values that are the cause of something. */
const FAILURES = ['unset', 'false', '[]'];

/** `pointed` hears of the objects of the step that the pointer or the keyboard is on. */
export function stepList(steps: WhyStep[], pointed: (objects: number[]) => void): HTMLElement {
  return element('div', 'steps', ...steps.map((step) => stepLine(step, pointed)));
}

export function stepText({ depth, text, value, context }: WhyStep): string {
  return (
    '  '.repeat(depth) +
    [value === null || value === text ? text : `${text} is ${value}`, context ?? []].flat().join(', ')
  );
}

function stepLine(step: WhyStep, pointed: (objects: number[]) => void): HTMLElement {
  const { depth, text, value, context, objects, range } = step;
  const parts: Child[] =
    value === null || value === text
      ? [prose('', text)]
      : [
          element('span', 'code', text),
          ' is ',
          element('span', FAILURES.includes(value) ? 'value failed' : 'value', value),
        ];
  const words = element('span', '', ...parts, context !== null && element('span', 'muted', `, ${context}`));
  const line = range ? link(words, mark.bind(null, step, true)) : element('div', '', words);
  line.classList.add('step');
  line.style.marginLeft = `${String(depth * INDENT_PIXELS)}px`;
  for (const event of ['pointerenter', 'focus']) line.addEventListener(event, pointed.bind(null, objects));
  for (const event of ['pointerleave', 'blur']) line.addEventListener(event, pointed.bind(null, []));
  return line;
}
