// The attributes of the selected node, with those that are unset there.

import type { Attribute, Objects, SampleAnswer } from '../../src/schema';
import { element, pane, type Child } from '../dom';
import { Tree } from './tree';

const MAX_INLINE_VALUE = 24;

export interface AttributeEvents {
  /** Hears of the selected attribute, which is unset if it has no value, object or features. */
  selected(attribute: Attribute, isUnset: boolean): void;
  activated(): void;
}

export class Attributes {
  readonly root: HTMLElement;
  private readonly fullValue = element('pre', 'full-value code');
  private readonly list: Tree;
  private rows: Attribute[] = [];
  /** The rows from this one on are unset. */
  private setCount = 0;
  private objects: Objects | undefined;

  constructor(events: AttributeEvents) {
    this.list = new Tree('Attributes', {
      label: this.label.bind(this),
      selected: (index) => {
        const row = this.rows[index];
        if (!row) return;
        const { value = '', text = value } = row;
        events.selected(row, index >= this.setCount);
        this.list.select(index);
        this.fullValue.textContent = value.length > MAX_INLINE_VALUE ? text : '';
      },
      activated: events.activated.bind(events),
    });
    this.root = pane('Attributes', this.list.root, this.fullValue);
  }

  /** `owner` names the node that has them. */
  show({ attributes = [], unset = [], objects }: SampleAnswer, owner: string): void {
    this.rows = [...attributes, ...unset.map((name) => ({ depth: 0, name }))];
    this.setCount = attributes.length;
    this.objects = objects;
    this.root.firstElementChild?.replaceChildren('Attributes of ', element('span', 'owner', owner));
    this.fullValue.textContent = '';
    this.list.show(this.rows.map(({ depth }) => depth));
  }

  /** Selects the attribute that holds an object, if one does. */
  selectHolderOf(object: number): void {
    this.fullValue.textContent = '';
    this.list.select(this.rows.findIndex((row) => row.object === object));
  }

  private label(index: number): Child[] {
    const { name, value, object } = this.rows[index] ?? {};
    const text = object === undefined ? value : describe(this.objects, object);
    const shown =
      index >= this.setCount
        ? element('span', 'muted', 'unset')
        : text !== undefined && element('span', 'value', `= ${text}`);
    return [element('span', 'symbol', name), shown];
  }
}

export function describe(objects: Objects | undefined, object: number): string {
  return `${JSON.stringify(objects?.texts[object] ?? '')} (id ${objects?.ids[object] ?? ''})`;
}
