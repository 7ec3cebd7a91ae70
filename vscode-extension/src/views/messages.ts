// What the extension and a view's page say to each other.

import type { ConflictChoice, Location, Position, Range, TextEdit } from '../schema';

export type Method = 'sample' | 'preview' | 'select' | 'rules' | 'table' | 'conflict' | 'layout' | 'tablesAsText';

/** What the sample view or the preview asks the server to show. */
export interface PictureChoice {
  name?: string;
  index?: number;
  count?: number;
  grammar?: string;
  start?: string;
  file?: string;
  page?: number;
  engine?: string;
  from?: string;
  tree?: number;
  layer?: number;
}

/** How far a drawing is moved and zoomed. */
export interface Camera {
  x: number;
  y: number;
  scale: number;
}

/** Where the user is in the sample view or the preview. */
export interface PicturePlace extends PictureChoice {
  /** The text in the box for an expression. */
  question?: string;
  /** The selected row of the tree, or of the list of objects. */
  selected?: number;
  camera?: Camera;
}

export type Target =
  | ({ view: 'sample' | 'preview' } & PicturePlace)
  | { view: 'rules'; symbol?: string; camera?: Camera }
  | { view: 'tables'; tab?: string; row?: number; conflict?: ConflictChoice };

/** What a page keeps, so that it can come back after a reload. The URI is a diagram's in a preview, and else a grammar's. */
export interface Saved {
  uri: string;
  target: Target;
}

/** A place in the grammar. If it has a location, that is in another file, and the range is the import that leads there. */
export interface GrammarPlace {
  range?: Range;
  location?: Location;
}

export interface GrammarCursor {
  uri: string;
  position: Position;
}

export type ToPage =
  | ({ type: 'open' } & Saved)
  /** The grammar or a picture has changed. */
  | { type: 'refresh' }
  | { type: 'edited'; version: number }
  /** The user has moved the cursor in the view's own file. */
  | { type: 'cursor' }
  /** The user has moved the cursor in some grammar. */
  | { type: 'grammarCursor'; cursor: GrammarCursor }
  /** The view has come into sight again. */
  | { type: 'shown' }
  /** The server has published something new, such as an example. */
  | { type: 'news' }
  | { type: 'answer'; id: number; result?: unknown; error?: string };

export type ToHost =
  | { type: 'ready' }
  | { type: 'remember'; target: Target }
  | { type: 'request'; id: number; method: Method; params: object }
  | { type: 'cancel'; id: number }
  /** Marks a place in this version of the grammar, or nothing. */
  | { type: 'mark'; place: GrammarPlace; version: number; focus: boolean }
  /** Goes to a place in the text of the picture that is shown. */
  | { type: 'reveal'; range: Range; focus: boolean }
  | { type: 'apply'; edits: TextEdit[] }
  /** The data of a PNG are in base64. */
  | { type: 'save'; format: 'svg' | 'png'; data: string }
  | { type: 'copy'; text: string }
  | { type: 'fail'; message: string };
