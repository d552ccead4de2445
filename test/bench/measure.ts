import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import autocannon from 'autocannon';

/** A boot's time must not depend on this shell: extra certificates, for one, add tens of milliseconds to every side. */
const env = Object.fromEntries(Object.entries(process.env).filter(([key]) => !/^(NODE_|npm_|APP_ENV)/.test(key)));

/** Runs the sides in turn, and gives the samples of each. A first round fills the caches, and is not counted. */
export async function takeTurns(rounds, sides) {
  const samples = Object.fromEntries(Object.keys(sides).map((side) => [side, []]));
  for (let round = 0; round <= rounds; round++) {
    for (const [side, run] of Object.entries(sides)) {
      const sample = await run();
      if (round > 0) samples[side].push(sample);
    }
  }
  return samples;
}

/** Times one whole process, and checks that it did all its work for `size` bundles. */
export function timeProcess(app, file, size) {
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, [file], { cwd: app.dir, env, encoding: 'utf8' });
  const milliseconds = performance.now() - start;
  assert.equal(status, 0, `${file}: ${stderr}`);
  const { counts, memory } = JSON.parse(stdout.trim().split('\n').at(-1));
  assert.deepEqual([...new Set(counts)], [size], `${file} did not do all its work`);
  return { milliseconds, mebibytes: memory / 1024 };
}

const TELLS_CPU_TIME = "data:text/javascript,process.on('message', () => process.send(process.cpuUsage()))";

/** Starts a server. `load()` then gives its requests a second on `path` and its CPU time for each, checking every answer. */
export async function startServer(app, file, path) {
  const options = { cwd: app.dir, env, stdio: ['ignore', 'pipe', 'inherit', 'ipc'] };
  const child = spawn(process.execPath, ['--import', TELLS_CPU_TIME, file, 'listen'], options);
  const url = String((await once(child.stdout, 'data'))[0]).trim() + path;
  async function cpuTime() {
    child.send('');
    const [{ user, system }] = await once(child, 'message');
    return user + system;
  }
  return {
    async load(duration) {
      const before = await cpuTime();
      const result = await autocannon({ url, duration, connections: 50, pipelining: 10, expectBody: '{"id":"42"}' });
      assert.equal(result.errors + result.non2xx + result.mismatches, 0, `${file} gave wrong answers`);
      const { total } = result.requests;
      return { requests: total / result.duration, microseconds: ((await cpuTime()) - before) / total };
    },
    stop: () => child.kill('SIGKILL'),
  };
}
