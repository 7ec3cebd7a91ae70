// What the extension and a view's page say to each other.
import type { Range } from '../schema';

export type Method = 'sample' | 'table' | 'conflict' | 'layout';

export type Target =
  { view: 'sample'; name: string; index: number } | { view: 'tables'; conflict?: { message: string; index: number } };

export type ToPage =
  | { type: 'open'; target: Target }
  /** The grammar or a picture was saved. */
  | { type: 'refresh' }
  | { type: 'edited'; version: number }
  /** The server has published something new, such as an example. */
  | { type: 'news' }
  | { type: 'answer'; id: number; result?: unknown; error?: string };

export type ToHost =
  | { type: 'ready' }
  | { type: 'request'; id: number; method: Method; params: object }
  | { type: 'cancel'; id: number }
  /** Marks a range of this version of the grammar, or nothing. */
  | { type: 'mark'; range?: Range; version: number; focus: boolean };
