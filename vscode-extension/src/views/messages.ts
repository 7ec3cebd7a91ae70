// What the extension and a view's page say to each other.
import type { Range, TextEdit } from '../schema';

export type Method = 'sample' | 'preview' | 'rules' | 'table' | 'conflict' | 'layout' | 'tablesAsText';

export type Target =
  | { view: 'sample'; name: string; index: number }
  | { view: 'preview'; grammar?: string; start?: string }
  | { view: 'rules' }
  | { view: 'tables'; conflict?: { message: string; index: number } };

/** What a page keeps, so that it can come back after a reload. The URI is a diagram's in a preview, and else a grammar's. */
export interface Saved {
  uri: string;
  target: Target;
}

export type ToPage =
  | ({ type: 'open' } & Saved)
  /** The grammar or a picture has changed. */
  | { type: 'refresh' }
  | { type: 'edited'; version: number }
  /** The user has moved the cursor in the view's own file. */
  | { type: 'cursor' }
  /** The server has published something new, such as an example. */
  | { type: 'news' }
  | { type: 'answer'; id: number; result?: unknown; error?: string };

export type ToHost =
  | { type: 'ready' }
  | { type: 'request'; id: number; method: Method; params: object }
  | { type: 'cancel'; id: number }
  /** Marks a range of this version of the grammar, or nothing. */
  | { type: 'mark'; range?: Range; version: number; focus: boolean }
  /** Goes to a place in the text of the picture that is shown. */
  | { type: 'reveal'; range: Range; focus: boolean }
  | { type: 'apply'; edits: TextEdit[] }
  /** The data of a PNG are in base64. */
  | { type: 'save'; format: 'svg' | 'png'; data: string }
  | { type: 'copy'; text: string }
  | { type: 'fail'; message: string };
