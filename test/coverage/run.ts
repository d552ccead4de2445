// Runs the tests, or the files given as arguments, and reports what of src/ ran in them and in their child processes.
import { spawnSync } from 'node:child_process';
import { chmodSync, mkdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { repoRoot, scratchDir } from '../helpers/project.js';
import { measure } from './measure.js';

function runTests(files, rawDir) {
  const args = [
    // Else mocha requires the tests, and a file that is also imported runs in two shapes under one source map.
    '--no-experimental-require-module',
    '--import=tsx',
    createRequire(import.meta.url).resolve('mocha/bin/mocha.js'),
    // No --parallel: its workers are killed before they have written their data.
    ...['--no-config', '--reporter=dot', '--timeout=300000', '--fail-zero'],
    ...files,
  ];
  const env = { ...process.env, NODE_V8_COVERAGE: rawDir };
  return spawnSync(process.execPath, args, { cwd: repoRoot, env, stdio: 'inherit' }).status ?? 1;
}

const missedLines = (probes) => [...new Set(probes.filter(({ ran }) => !ran).map(({ line }) => line))];

function share(total, missed) {
  return `${(total === 0 ? 100 : 100 - (100 * missed) / total).toFixed(1)}% of ${total}`;
}

/** A line counts if a statement starts on it, and is covered if all that start on it ran. */
function summarize(sources) {
  const sum = (kind, count) =>
    sources.reduce((total, { probes }) => total + count(probes.filter((probe) => probe.kind === kind)), 0);
  const lines = sum('statement', (probes) => new Set(probes.map(({ line }) => line)).size);
  const branches = sum('branch', (probes) => probes.length);
  return {
    lines: share(
      lines,
      sum('statement', (probes) => missedLines(probes).length),
    ),
    branches: share(
      branches,
      sum('branch', (probes) => probes.filter(({ ran }) => !ran).length),
    ),
  };
}

const rawDir = scratchDir('coverage');
// Under root, the tests of a read-only disk boot as another user.
chmodSync(rawDir, 0o1777);
process.exitCode = runTests(process.argv.length > 2 ? process.argv.slice(2) : ['test/**/*.test.ts'], rawDir);
const sources = measure(repoRoot, rawDir).filter(({ probes }) => probes.length > 0);

const folderOf = ({ file }) => file.split('/').slice(0, -1).slice(0, 2).join('/');
const rows = [...new Set(sources.map(folderOf))].map((folder) => [
  folder,
  summarize(sources.filter((each) => folderOf(each) === folder)),
]);
console.table({ ...Object.fromEntries(rows), all: summarize(sources) });

const missed = sources.flatMap(({ file, probes }) =>
  missedLines(probes)
    .sort((a, b) => a - b)
    .map((line) => `${file}:${line}\n`),
);
mkdirSync(join(repoRoot, 'coverage'), { recursive: true });
writeFileSync(join(repoRoot, 'coverage/missed.txt'), missed.join(''));
console.log('coverage/missed.txt lists the lines with a statement or branch that never ran.');
