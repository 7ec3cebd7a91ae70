// The page's line to the extension.
import type { Answer, Range, Rule } from '../src/schema';
import type { GrammarPlace, Method, Saved, Target, ToHost, ToPage } from '../src/views/messages';

declare function acquireVsCodeApi(): { postMessage(message: ToHost): void; setState(state: Saved): void };

export const host = acquireVsCodeApi();
const waiting = new Map<number, (answer: unknown) => void>();
let lastId = 0;
let answeredVersion = 0;
let editedVersion = 0;
let subject = '';

/** Holds one request at a time: a new one cancels the last, whose answer then never comes. */
export class Channel<Result> {
  private id = 0;

  constructor(private readonly method: Method) {}

  /** A failure comes as an answer with only a `problem`. */
  ask(params: object, answered: (result: Result) => void): void {
    this.cancel();
    this.id = ++lastId;
    waiting.set(this.id, answered as (answer: unknown) => void);
    host.postMessage({ type: 'request', id: this.id, method: this.method, params });
    showState();
  }

  cancel(): void {
    if (waiting.delete(this.id)) host.postMessage({ type: 'cancel', id: this.id });
    showState();
  }
}

/** `outdated` hears of a page or a detail that belongs to another version than the rest of the view. */
export function settle({ id, result, error }: Extract<ToPage, { type: 'answer' }>, outdated: () => void): void {
  const answered = waiting.get(id);
  if (!answered) return;
  waiting.delete(id);
  const { version = answeredVersion, rules, problem } = (result ?? {}) as Answer;
  if (rules || problem) answeredVersion = version;
  if (version !== answeredVersion) outdated();
  else answered(error === undefined ? result : { problem: error });
  showState();
}

/** Notes what the page shows, so that it comes back after a reload. */
export function remember(target: Target, uri = subject): void {
  subject = uri;
  host.setState({ uri, target });
  host.postMessage({ type: 'remember', target });
}

export function cancelAll(): void {
  for (const id of waiting.keys()) host.postMessage({ type: 'cancel', id });
  waiting.clear();
  showState();
}

export function noteEdit(version: number): void {
  editedVersion = version;
  showState();
}

export function isStale(): boolean {
  return editedVersion > answeredVersion;
}

/** Marks a place in the editor, and with `focus` goes there. */
export function mark({ range, location }: GrammarPlace, focus = false): void {
  host.postMessage({ type: 'mark', place: { range, location }, version: answeredVersion, focus });
}

export function markRule(rules: Rule[] | undefined, rule: number | null | undefined, focus = false): void {
  mark(rules?.[(rule ?? 0) - 1] ?? {}, focus);
}

/** Goes to a place in the picture's text. */
export function reveal(range: Range | null | undefined, focus = false): void {
  if (range) host.postMessage({ type: 'reveal', range, focus });
}

function showState(): void {
  document.body.classList.toggle('stale', isStale());
  document.body.setAttribute('aria-busy', String(waiting.size > 0));
}
