// Runs Graphviz on one graph. It is bundled apart, so that it loads only when a graph is shown.
import { parentPort, workerData } from 'node:worker_threads';

void import('@viz-js/viz').then(async ({ instance }) => {
  parentPort?.postMessage((await instance()).renderString(String(workerData), { format: 'svg' }));
});
