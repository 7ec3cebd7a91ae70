// A row of tabs. It is one tab stop, and the arrow keys move along it.

import { button, element, fill, withAttributes } from './dom';

export interface Tab {
  title: string;
  open: () => void;
}

export class Tabs {
  readonly root = element('div', 'tabs');

  constructor(label: string) {
    withAttributes(this.root, { role: 'tablist', 'aria-label': label });
    this.root.addEventListener('keydown', ({ key, target }) => {
      const { previousElementSibling: previous, nextElementSibling: next } = target as Element;
      const neighbour = key === 'ArrowLeft' ? previous : key === 'ArrowRight' ? next : null;
      if (neighbour instanceof HTMLElement) neighbour.click();
    });
  }

  show(tabs: Tab[], chosen: number): void {
    // A page keeps its active element while the user types elsewhere, and must not take the focus back.
    const hadFocus = document.hasFocus() && this.root.contains(document.activeElement);
    const buttons = tabs.map(({ title, open }, index) =>
      withAttributes(button(title, open), {
        role: 'tab',
        'aria-selected': index === chosen,
        tabindex: index === chosen ? 0 : -1,
      }),
    );
    fill(this.root, buttons);
    if (hadFocus) buttons[chosen]?.focus();
  }
}
