// Compiles the unit tests and runs them.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';

const extension = path.dirname(import.meta.dirname);
const outdir = path.join(extension, 'dist', 'test');
fs.rmSync(outdir, { recursive: true, force: true });
await build({
  absWorkingDir: extension,
  entryPoints: ['test/*.test.ts'],
  outdir,
  bundle: true,
  packages: 'external',
  platform: 'node',
  sourcemap: 'inline',
});
const tests = fs.readdirSync(outdir).map((file) => path.join(outdir, file));
const result = spawnSync(process.execPath, ['--enable-source-maps', '--test', '--test-reporter=spec', ...tests], {
  cwd: extension,
  stdio: 'inherit',
});
process.exit(result.status ?? 1);
