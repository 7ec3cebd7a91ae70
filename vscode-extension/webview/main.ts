// The script of every view's page.
import type { Target, ToPage } from '../src/views/messages';
import { button, element, fill } from './dom';
import { cancelAll, host, isStale, noteEdit, remember, settle } from './host';
import { RulesView } from './rules';
import { SampleView } from './sample/view';
import { TablesView } from './tables/view';

type View = SampleView | RulesView | TablesView;

let view: View | undefined;

function viewOf(target: Target): View {
  if (target.view === 'tables') return new TablesView(target.tab, target.row, target.conflict);
  return target.view === 'rules' ? new RulesView(target.symbol, target.camera) : new SampleView(target);
}

const stop = (): void => {
  cancelAll();
  document.body.classList.add('stopped');
};
const update = (): void => {
  document.body.classList.remove('stopped');
  noteEdit(0);
  view?.refresh();
};
const banners = [
  element('div', 'banner when-stale', 'The grammar has changed. Save it, or', button('Update now', update)),
  element('div', 'banner when-busy', 'Working…', button('Stop', stop)),
  element('div', 'banner when-stopped', 'Stopped.', button('Run again', update)),
];

window.addEventListener('message', ({ data: message }: MessageEvent<ToPage>) => {
  if (message.type === 'edited') noteEdit(message.version);
  else if (message.type === 'refresh') update();
  else if (message.type === 'cursor') {
    if (!(view instanceof TablesView)) view?.followCursor();
  } else if (message.type === 'grammarCursor') {
    if (view instanceof SampleView) view.followGrammarCursor(message.cursor);
  } else if (message.type === 'news') {
    if (view instanceof SampleView || (view instanceof TablesView && !isStale())) view.hearNews();
  } else if (message.type === 'shown') {
    if (view instanceof SampleView) view.takeFocus();
  } else {
    document.body.classList.remove('stopped');
    if (message.type === 'answer') {
      settle(message, update);
      return;
    }
    cancelAll();
    remember(message.target, message.uri);
    view = viewOf(message.target);
    fill(document.body, [view.root, ...banners]);
    update();
  }
});
host.postMessage({ type: 'ready' });
