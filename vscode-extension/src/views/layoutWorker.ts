// Runs Graphviz on one graph. It is bundled apart, so that it loads only when a graph is shown.
import { parentPort, workerData } from 'node:worker_threads';

// Graphviz can only guess at the width of text, except in a fixed-width font.
const dot = String(workerData).replaceAll('fontname="sans-serif"', 'fontname="Courier"');

void import('@viz-js/viz').then(async ({ instance }) => {
  parentPort?.postMessage((await instance()).renderString(dot, { format: 'svg' }));
});
