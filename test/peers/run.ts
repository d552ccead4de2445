// Runs the tests of all that uses an optional peer against the lowest versions that package.json allows.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { join } from 'node:path';
import semver from 'semver';
import { repoRoot, scratchDir } from '../helpers/project.js';
import { succeed } from '../helpers/real-registry.js';

const QUEUE = 'test/bundles/webhook/queue.service.ts';
/** A round for each alternative of a range such as `^5.4.0 || ^6.0.0`. Only the queue's peers have a second. */
const ROUNDS = [
  [
    QUEUE,
    'test/kernel/{.,http,routes,lifecycle}/*.test.ts',
    'test/bundles/{webhook,serializer}/*.test.ts',
    'test/autoloader/actions/ledger/postgres-hosts.service.ts',
    // Fastify 5.0 loads pino and ajv by itself, and the thousand events add time but no case.
    ...['--invert', '--grep', '/loads no heavy library|all of 1,000/'],
  ],
  [QUEUE, '--grep', '/half open|the database that|retries a failing/'],
];

const { peerDependencies } = JSON.parse(fs.readFileSync(join(repoRoot, 'package.json'), 'utf8'));
const lowest = Object.entries(peerDependencies).map(([name, range]) => ({
  name,
  versions: range.split('||').map((each) => semver.minVersion(each).version),
}));
if (lowest.some(({ versions }) => versions.length > ROUNDS.length))
  throw new Error('A peer range needs another round.');

/** A copy of the built repository, whose dependencies are links to the real ones but for `peers`. */
async function copyWith(peers) {
  const [copy, installed] = [scratchDir('bundleboot'), scratchDir('peers')];
  fs.writeFileSync(join(installed, 'package.json'), JSON.stringify({ dependencies: peers }));
  await succeed(installed, 'npm', 'install', '--ignore-scripts', '--prefer-offline', '--no-audit');
  const filter = (path) => !path.slice(repoRoot.length).includes('node_modules');
  for (const name of fs.readdirSync(repoRoot).filter((each) => each !== '.git')) {
    fs.cpSync(join(repoRoot, name), join(copy, name), { recursive: true, filter });
  }
  fs.mkdirSync(join(copy, 'node_modules'));
  for (const name of fs.readdirSync(join(repoRoot, 'node_modules')).filter((each) => !each.startsWith('.'))) {
    const from = Object.hasOwn(peers, name) ? installed : repoRoot;
    fs.symlinkSync(join(from, 'node_modules', name), join(copy, 'node_modules', name), 'junction');
  }
  return copy;
}

async function runRound(args, round) {
  const peers = Object.fromEntries(
    lowest.flatMap(({ name, versions }) => (versions[round] ? [[name, versions[round]]] : [])),
  );
  const mocha = [
    join(repoRoot, 'node_modules/mocha/bin/mocha.js'),
    ...(round === 0 ? ['--parallel', '--jobs', '2'] : []),
  ];
  const child = spawn(process.execPath, [...mocha, ...args], {
    cwd: await copyWith(peers),
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const [output, [status]] = await Promise.all([child.stdout.toArray(), once(child, 'exit')]);
  console.log(
    `With ${Object.entries(peers)
      .map((each) => each.join(' '))
      .join(', ')}:${output.join('')}`,
  );
  if (status !== 0) process.exitCode = 1;
}

// Side by side, since the queue's tests mostly wait.
await Promise.all(ROUNDS.map(runRound));
