// Graphviz is WebAssembly. On a thread here it can be stopped, and the pages' policy need not allow it.
import * as path from 'node:path';
import { Worker } from 'node:worker_threads';
import type * as vscode from 'vscode';

/** DOT to SVG. */
export function layOut(dot: string, token: vscode.CancellationToken): Promise<string> {
  const worker = new Worker(path.join(__dirname, 'layoutWorker.js'), { workerData: dot });
  token.onCancellationRequested(() => void worker.terminate());
  return new Promise((resolve, reject) => {
    worker.once('message', resolve);
    worker.once('error', reject);
    worker.once('exit', () => {
      reject(new Error('the layout was stopped'));
    });
  });
}
