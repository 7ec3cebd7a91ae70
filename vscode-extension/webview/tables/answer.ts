// The answers to `vgram/table` and `vgram/conflict`.
import type { Range } from '../../src/views/messages';
import type { Answer } from '../host';

export interface TableAnswer extends Answer {
  kinds?: string[];
  kind?: string;
  conflictCount?: number;
  heading?: string;
  grid?: GridPage;
  /** The states that have a conflict. */
  contested?: number[] | null;
  detail?: StateDetail;
  graph?: { dot: string; note?: string | null } | null;
}

export interface GridPage {
  columns: string[];
  count: number;
  pageSize: number;
  first: number;
  rows: Row[];
}

export interface Row {
  /** The filled ones, each with its column. */
  cells: [number, string][];
  conflicts?: number[];
  rule?: number;
}

export interface StateDetail {
  state: number;
  items: { text: string; rule: number | null }[];
  itemCount: number;
  moves: { symbol: string; state: number }[];
  conflicts: ConflictChoice[];
}

export interface ConflictChoice {
  message?: string;
  index: number;
}

export interface ConflictAnswer extends Answer {
  messages?: string[];
  index?: number;
  range?: Range;
  notes?: string[];
  derivations?: Derivation[];
}

export interface Derivation {
  title: string;
  /** The competing rule; null for accepting. */
  rule: number | null;
  /** How many leaves stand before the conflict. */
  dot: number;
  nodes: { symbol: string; depth: number; rule: number | null; link: string | null; filler: boolean }[];
  svg: string | null;
}
