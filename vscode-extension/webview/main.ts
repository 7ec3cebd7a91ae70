// The script of both views' pages.
import type { ToPage } from '../src/views/messages';
import { button, element, fill } from './dom';
import { cancelAll, host, isStale, noteEdit, settle } from './host';
import { SampleView } from './sample/view';
import { TablesView } from './tables/view';

let view: SampleView | TablesView | undefined;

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
  else if (message.type === 'news') {
    if (view instanceof TablesView && !isStale()) view.hearNews();
  } else {
    document.body.classList.remove('stopped');
    if (message.type === 'answer') {
      settle(message, update);
      return;
    }
    cancelAll();
    const { target } = message;
    view = target.view === 'sample' ? new SampleView(target.name, target.index) : new TablesView(target.conflict);
    fill(document.body, [view.root, ...banners]);
    update();
  }
});
host.postMessage({ type: 'ready' });
