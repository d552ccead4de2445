import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import express from 'express';
import { initApp } from '../../src/tools/scaffold/init-app.js';
import { installActions, openGate, takeJournal, until } from '../helpers/booting.js';
import { makeProject, Project, scratchDir } from '../helpers/project.js';
import { cleanUp, later, makeKernel, send, serveRoutes, start } from './support.js';

const APP = `import { Kernel } from 'bundleboot/kernel';
class AppKernel extends Kernel {
  async configureRoutes(routes) {
    routes.add('boom', '/boom', () => { throw new Error('logged'); });
    if (process.env.HANG) await new Promise(() => { setInterval(() => {}, 1000); console.log('waiting'); });
  }
}
new AppKernel().run();`;

const app = (files) => makeProject({ 'app.js': APP, ...files }).linkBundleboot();

describe('a kernel that stays up', () => {
  afterEach(cleanUp);

  it('outlives the reader of its log', async () => {
    const { child, until } = start(app());
    const url = await until(/http:\S+/);
    await once(child.stderr.destroy(), 'close');
    for (let round = 0; round < 3; round++) expect((await send(url, '/boom')).status).to.equal(500);
  });

  it('boots afresh for a later request, at most once a second', async () => {
    const steps = [];
    let isUp = false;
    const cache = { boot: () => steps.push('open'), shutdown: () => steps.push('close') };
    async function database(fastify) {
      fastify.decorate('database', {}).addHook('onClose', async () => steps.push('disconnect'));
      if (!isUp) throw new Error('down');
    }
    const configureRoutes = (routes) => routes.add('home', '/', () => 'up');
    const kernel = makeKernel({ bundles: [cache, database], configureRoutes });
    const server = express()
      .use(kernel.middleware(), (error, _, response, next) => (error ? response.send(error.code) : next()))
      .listen(0, '127.0.0.1');
    later(() => server.close());
    await once(server, 'listening');
    const ask = async () => (await send(`http://127.0.0.1:${server.address().port}`, '/')).text;

    expect(await ask()).to.equal('BOOT_FAILED');
    isUp = true;
    expect(await ask()).to.equal('BOOT_FAILED');
    expect(steps.splice(0)).to.eql(['open', 'close', 'disconnect']);
    await sleep(1050);
    expect(await Promise.all([ask(), ask()])).to.eql(['up', 'up']);
    expect(await (await kernel.handle(new Request('http://app.test/'))).text()).to.equal('up');
    await kernel.shutdown();
    expect(steps).to.eql(['open', 'close', 'disconnect']);
  });

  it('answers 408 to a request that does not arrive in time, and lets a controller take longer', async () => {
    const project = makeProject({ 'config/config.yml': 'kernel: { request_timeout: 0.3 }' });
    const { url, text } = await serveRoutes({ '/': () => sleep(450, 'slow') }, { project });
    const head = 'POST / HTTP/1.1\r\nhost: a\r\ncontent-type: text/plain\r\ncontent-length: 9\r\n';
    const stall = async (sent) => {
      const socket = connect(new URL(url).port, '127.0.0.1');
      socket.write(sent);
      return String(await socket.toArray()).slice(0, 12);
    };
    const answers = await Promise.all([stall(head), stall(`${head}\r\nhalf`), text('/')]);
    expect(answers).to.eql(['HTTP/1.1 408', 'HTTP/1.1 408', 'slow']);
  });

  it('has a request timeout only in a new app', async () => {
    const fresh = new Project(scratchDir());
    initApp(fresh.dir, undefined);
    for (const [project, expected] of [
      [makeProject(), 0],
      [fresh, 120_000],
    ]) {
      const kernel = makeKernel({ project });
      await kernel.boot();
      expect(kernel.container.get('fastify').server.requestTimeout).to.equal(expected);
    }
  });

  it('logs each action that it runs, as the log level allows', async () => {
    const project = installActions(app({ 'config/config_test.yml': 'kernel: { log_level: warn }' }), 'blog');
    const log = async (APP_ENV) => (await project.node(['app.js', 'debug:router'], { env: { APP_ENV } })).stderr;
    const lines = (await log('dev'))
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(lines.map(({ msg }) => msg)).to.eql([
      'blog: The action packageInstalledPreBoot ran.',
      'blog: The action packageInstalledPostBoot ran.',
    ]);
    expect(lines[0].action).to.include({ package: 'blog', outcome: 'done' });
    expect([await log('dev'), await log('test')]).to.eql(['', '']);
  });

  it('names the actions that ran and the one that is stuck, and nothing else', async () => {
    const project = installActions(app(), 'blog');
    installActions(project, 'stuck', { code: { install: 'await new Promise(() => {});' } });
    const { status, stderr } = await project.node(['app.js', 'debug:router']);
    expect(status).to.equal(1);
    expect(stderr).to.match(
      /^blog: .* ran\.\nError: stuck: The action packageInstalledPreBoot can never.*\nFix: .*\n$/,
    );
  });
});

const UNSHARE = ['--user', '--map-root-user', '--pid', '--fork', '--mount-proc', '--kill-child'];
const canUnshare = spawnSync('unshare', [...UNSHARE, 'true']).status === 0;

(canUnshare ? describe : describe.skip)('a kernel that is process 1', () => {
  afterEach(cleanUp);

  /** Sends SIGTERM once the app says that it is waiting. */
  async function terminate(project, env) {
    const child = spawn('unshare', [...UNSHARE, process.execPath, 'app.js'], {
      cwd: project.dir,
      env: { ...process.env, PORT: '0', ...env },
    });
    later(() => child.kill('SIGKILL'));
    const ended = once(child, 'close');
    let output = '';
    child.stdout.on('data', (text) => (output += text));
    await until(() => /waiting|Listening/.test(output));
    process.kill(Number(readFileSync(`/proc/${child.pid}/task/${child.pid}/children`, 'utf8')), 'SIGTERM');
    openGate(project);
    return (await ended)[0];
  }

  it('ends on SIGTERM while it boots, and shuts down as usual afterwards', async () => {
    expect([await terminate(app(), { HANG: '1' }), await terminate(app())]).to.eql([143, 0]);
  });

  it('finishes the action in hand first', async () => {
    const install = `console.log('waiting');
      while (!fs.existsSync(near('gate'))) await new Promise((resolve) => setTimeout(resolve, 10));`;
    const project = installActions(installActions(app(), 'first', { code: { install } }), 'second');
    expect([await terminate(project), takeJournal(project)]).to.eql([143, ['first install']]);
  });
});
