import assert from 'node:assert/strict';
import { cpus, totalmem } from 'node:os';
import { parseArgs } from 'node:util';
import { generateApp } from './generate.js';
import { median, startServer, timeProcess } from './measure.js';

const { values } = parseArgs({
  options: { rounds: { type: 'string', default: '21' }, 'load-rounds': { type: 'string', default: '9' } },
});
const SIZES = [100, 1000];

/** In this order, so that the first boot leaves the app warm for the sides after it. */
const SIDES = {
  first: 'autoloader.js',
  egg: 'egg.js',
  imports: 'imports.js',
  warm: 'autoloader.js',
  bundled: '../bundled/app.mjs',
  autoload: 'fastify-autoload.js',
  kernel: 'kernel.js',
};

/** Title, what is measured, our side and the peer. */
const ROWS = [
  ['Warm boot / imports only', 'milliseconds', 'warm', 'imports'],
  ['Warm boot / Egg', 'milliseconds', 'warm', 'egg'],
  ['First boot / Egg', 'milliseconds', 'first', 'egg'],
  ['Warm kernel / @fastify/autoload', 'milliseconds', 'kernel', 'autoload'],
  ['Built and bundled / imports only', 'milliseconds', 'bundled', 'imports'],
  ['Peak memory, warm / imports only', 'mebibytes', 'warm', 'imports'],
  ['Requests a second / bare Fastify', 'requests', 'kernel', 'fastify'],
];
const UNITS = { milliseconds: 'ms', mebibytes: 'MiB', requests: 'a second' };

async function measure(size) {
  const app = await generateApp(size);
  const samples = Object.fromEntries([...Object.keys(SIDES), 'fastify'].map((side) => [side, []]));
  // Round 0 fills the system's file cache, and is not counted.
  for (let round = 0; round <= Number(values.rounds); round++) {
    app.remove('config/bundles').remove('.bundleboot');
    for (const [side, file] of Object.entries(SIDES)) {
      // A kernel's first boot announces the packages, so it takes one more to be warm.
      if (side === 'kernel') timeProcess(app, file, size);
      const sample = timeProcess(app, file, size);
      if (round > 0) samples[side].push(sample);
      if (side === 'first') assert.equal(Object.keys(app.tree('config/bundles')).length, size * 3 + 1);
    }
  }

  const { routes } = JSON.parse((await app.cli(['routes', '--env', 'prod', '--json'])).stdout);
  const path = routes.at(-1).path.replace('{id}', '42');
  // New processes for each round: one differs from the next by more than the two sides do.
  for (let round = 0; round < Number(values['load-rounds']); round++) {
    for (const side of ['kernel', 'fastify']) {
      const server = await startServer(app, `${side}.js`, path);
      try {
        await server.load(1);
        samples[side].push({ requests: await server.load(2) });
      } finally {
        server.stop();
      }
    }
  }
  return (side, what) => median(samples[side].flatMap((sample) => sample[what] ?? []));
}

const medians = [];
for (const size of SIZES) {
  console.error(`Measuring ${size} bundles...`);
  medians.push(await measure(size));
}

const figure = (value) => Math.round(value).toLocaleString('en');
console.log(
  `${cpus().length} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, ${process.platform}, Node.js ${process.version}\n`,
);
console.log(`| Measure | ${SIZES.map((size) => `${figure(size)} bundles`).join(' | ')} |\n|${'---|'.repeat(3)}`);
for (const [title, what, ours, peer] of ROWS) {
  const cells = medians.map((of) => {
    const ratio = of(ours, what) / of(peer, what);
    return `**${ratio.toFixed(2)}×** (${figure(of(ours, what))} / ${figure(of(peer, what))} ${UNITS[what]})`;
  });
  console.log(`| ${title} | ${cells.join(' | ')} |`);
}
const growth = (side) => `${(medians[1](side, 'milliseconds') / medians[0](side, 'milliseconds')).toFixed(1)}×`;
console.log(`\nTen times the bundles takes ${growth('first')} as long at first boot and ${growth('warm')} warm.`);
