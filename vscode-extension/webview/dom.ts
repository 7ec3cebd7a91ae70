// Building the page. Users' text only ever becomes text nodes and attribute values.

export type Child = Node | string | false | undefined;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className = '',
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  fill(made, children);
  return made;
}

export function fill(parent: Element, children: Child[]): void {
  parent.replaceChildren();
  for (const child of children) if (child) parent.append(child);
}

export function withAttributes<Made extends Element>(
  made: Made,
  attributes: Record<string, string | number | boolean>,
): Made {
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  return made;
}

/** A message of the server, whose backticks set off pieces of the grammar. */
export function prose(className: string, text: string): HTMLElement {
  const pieces = text.split(/`([^`]+)`/).map((piece, index) => (index % 2 === 1 ? element('code', '', piece) : piece));
  return element('span', `prose ${className}`, ...pieces);
}

/** `name` is for a button that shows only a sign. */
export function button(text: Child, action: (event: MouseEvent) => void, name?: string): HTMLButtonElement {
  const made = element('button', '', text);
  made.addEventListener('click', action);
  return name === undefined ? made : withAttributes(made, { 'aria-label': name, title: name });
}

/** A button that reads as a line of text. */
export function link(text: Child, action: () => void): HTMLButtonElement {
  return withAttributes(button(text, action), { class: 'link' });
}

export function pane(title: string, ...content: Child[]): HTMLElement {
  return element('section', 'pane', element('h2', '', title), ...content);
}

export class Picker {
  readonly root = element('select');

  constructor(name: string, picked: (index: number) => void) {
    withAttributes(this.root, { 'aria-label': name, title: name }).hidden = true;
    this.root.addEventListener('change', () => {
      picked(this.root.selectedIndex);
    });
  }

  /** It is hidden while there is nothing to choose. */
  offer(choices: string[], chosen: number, least = 2): void {
    fill(
      this.root,
      choices.map((choice) => new Option(choice)),
    );
    this.root.selectedIndex = chosen;
    this.root.hidden = choices.length < least;
  }
}

export function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(most, value));
}
