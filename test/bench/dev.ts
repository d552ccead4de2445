// npx tsx test/bench/dev.ts: the time from saving a routing file to the new page in Chromium, under `bundleboot dev`.
import { spawn } from 'node:child_process';
import { on, once } from 'node:events';
import { createInterface } from 'node:readline';
import { setTimeout } from 'node:timers/promises';
import { Sandbox } from '../../examples/demo/sandbox.js';
import { Project } from '../helpers/project.js';
import { launchBrowser } from '../tools/ui/support.js';

const ROUNDS = 11;

const sandbox = await new Sandbox().open('app');
await sandbox.npm('install');
const app = new Project(sandbox.dir);
const options = { cwd: app.dir, env: { PATH: process.env.PATH, PORT: '0' }, stdio: ['ignore', 'pipe', 'ignore'] };
const dev = spawn(process.execPath, ['node_modules/bundleboot/dist/cli.js', 'dev'], options);
const lines = on(createInterface(dev.stdout), 'line');

async function nextUrl() {
  for (;;) {
    const [line] = (await lines.next()).value;
    if (line.startsWith('The app ended')) throw new Error(line);
    if (line.startsWith('Listening on ')) return line.split(' ')[2];
  }
}

const browser = await launchBrowser();
try {
  const page = await browser.newPage();
  await page.goto(await nextUrl());
  const routing = app.read('config/routing.yml');
  const times = [];
  for (let round = 0; round < ROUNDS; round++) {
    await setTimeout(500);
    const start = performance.now();
    app.write({ 'config/routing.yml': routing.replace('path: /\n', `path: /v${round}\n`) });
    const response = await page.goto(`${await nextUrl()}/v${round}`);
    if (!response.ok()) throw new Error(`The edited route gave ${response.status()}.`);
    times.push(Math.round(performance.now() - start));
  }
  times.sort((a, b) => a - b);
  console.log(`Median ${times[ROUNDS >> 1]} ms, from ${times[0]} to ${times.at(-1)} ms, on Node.js ${process.version}`);
} finally {
  dev.kill();
  await Promise.all([once(dev, 'close'), browser.close()]);
}
