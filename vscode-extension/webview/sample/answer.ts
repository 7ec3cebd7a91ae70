// The answer to `vgram/sample`. An object is its index in `objects`.
import type { Range } from '../../src/views/messages';
import type { Answer } from '../host';

export interface SampleAnswer extends Answer {
  engines?: { name: string; starts: boolean }[];
  files?: string[];
  file?: string;
  pages?: string[];
  page?: number;
  objects?: Objects;
  verdict?: { passed: boolean; summary: string; engine: string; findings: { text: string; range?: Range }[] };
  trees?: { count: string; reachable: number; shown: number };
  tree?: FlatTree;
  attributes?: Attribute[];
  faulty?: number[];
  /** Null if the picture is too large to draw. */
  svg?: string | null;
  trace?: { count: number; first: number; steps: Step[] };
}

export interface Objects {
  ids: string[];
  texts: string[];
}

/** The nodes in pre-order. */
export interface FlatTree {
  cost: string;
  symbols: string[];
  depths: number[];
  rules: (number | null)[];
  objects: (number | null)[];
}

export interface Attribute {
  depth: number;
  name: string;
  value?: string;
  /** A string's own text, where `value` quotes it. */
  text?: string;
  object?: number;
}

export interface Step {
  operation: string;
  item: string;
  /** Runs of objects, as their first and last. */
  cover: [number, number][];
  from: number[];
  rule: number | null;
}

export function describe(objects: Objects | undefined, object: number): string {
  return `${JSON.stringify(objects?.texts[object] ?? '')} (id ${objects?.ids[object] ?? ''})`;
}
