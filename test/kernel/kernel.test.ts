import { once } from 'node:events';
import { Agent } from 'node:http';
import { connect } from 'node:net';
import { expect } from 'chai';
import { makeProject, scratchDir } from '../helpers/project.js';
import { cleanUp, later, send, start } from './support.js';

const APP = `
import { setTimeout as sleep } from 'node:timers/promises';
import { BundlesAutoloader } from 'bundleboot';
import { Kernel } from 'bundleboot/kernel';

class AppBundle {
  boot() { if (process.env.LEAK) setInterval(() => {}, 1000); }
  shutdown() { console.log('bundle stopped'); }
}
class Worker {
  static tags = [{ name: 'console.command', command: 'work' }];
  async execute({ signal }) {
    const stopped = new Promise((resolve) => signal.addEventListener('abort', resolve));
    console.log('working');
    await stopped.then(() => sleep(20));
    console.log('job done');
  }
}
class AppKernel extends Kernel {
  registerBundles() { return new BundlesAutoloader(this.dir, this.environment, [new AppBundle()]).getBundles(); }
  configureContainer(container) { container.register(Worker); }
  configureRoutes(routes) {
    routes.add('env', '/', () => this.getEnvironment());
    routes.add('boom', '/boom', () => { throw new Error('logged'); });
    routes.add('slow', '/slow', async () => { console.log('started'); await sleep(150); console.log('answered'); return 'slow'; });
  }
}
new AppKernel().run();
`;

const app = (files = {}) => makeProject({ 'app.js': APP, ...files }).linkBundleboot();
const withSignals = process.platform === 'win32' ? it.skip : it;

describe('a kernel as a process', () => {
  afterEach(cleanUp);

  withSignals('finishes its requests on SIGTERM, whatever connections and timers are open', async () => {
    const { child, ended, until } = start(app(), [], { LEAK: '1', APP_ENV: 'production' });
    const url = await until(/http:\/\/127.0.0.1:\d+/);
    const [idle, busy] = [new Agent({ keepAlive: true }), new Agent({ keepAlive: true })];
    const silent = connect(new URL(url).port, '127.0.0.1');
    later(() => [idle, busy, silent].forEach((each) => each.destroy()));
    await once(silent, 'connect');
    expect((await send(url, '/', { agent: idle })).text).to.equal('prod');
    await send(url, '/boom');
    const slow = send(url, '/slow', { agent: busy });
    await until(/started/);
    child.kill('SIGTERM');
    expect((await slow).text).to.equal('slow');
    const { status, output } = await ended;
    expect(output)
      .to.match(/"level":50.*"url":"\/boom".*"msg":"logged"/)
      .and.match(/answered\nbundle stopped\n$/);
    expect([status, output.split('\n').length]).to.eql([0, 6]);
  });

  withSignals('runs a command until SIGTERM', async () => {
    const { child, ended, until } = start(app(), ['work']);
    await until(/working/);
    child.kill('SIGTERM');
    expect(await ended).to.include({ status: 0, output: 'working\njob done\nbundle stopped\n' });
  });

  it("finds the entry script's project from anywhere, and reports an error without a stack", async () => {
    const project = app({ 'dist/app.js': APP, 'app/config/config.yml': 'kernel: { log_level: loud }' });
    project.editPackageJson((json) => (json.bundleboot = { kernelDir: 'app' }));
    const { status, stdout, stderr } = await project.node([project.path('dist/app.js')], { cwd: scratchDir() });
    expect([status, stdout]).to.eql([1, '']);
    expect(stderr).to.match(/^Error: app\/config\/config.yml:1:\d+: "kernel.log_level" must be .*\nFix: .*\n$/);
  });

  it('explains the deadlock of a top-level await', async () => {
    const project = app({
      'app.js': "import { Kernel } from 'bundleboot/kernel'; export const word = 'x'; await new Kernel().run();",
      'home.js': "import { word } from './app.js'; export default () => word;",
      'config/routing.yml': 'home: { path: /, controller: ./home.js }',
    });
    const { status, stderr } = await project.node(['app.js', 'debug:router']);
    expect([status, stderr.includes('Call run() without "await"')]).to.eql([1, true]);
  });

  it('loads no heavy library on a warm boot', async () => {
    const script = `import { createRequire } from 'node:module'; import { Kernel } from 'bundleboot/kernel';
      const kernel = new (class extends Kernel { configureRoutes(routes) { routes.import('more.yml'); } })();
      await kernel.listen({ port: 0, host: '127.0.0.1' });
      await kernel.shutdown();
      console.log(Object.keys(createRequire(import.meta.url).cache).join('\\n'));`;
    const project = app({
      'app.js': script,
      'more.yml': 'a: { path: /a }',
      // An anchor is beyond what is read without the YAML library.
      'config/config.yml': 'parameters: { a: &one 1, b: *one }',
    });
    const heavy = /node_modules.(?:yaml|fast-glob|commander|pino|ajv.dist.core\.js)\b/;
    expect((await project.node(['app.js'])).stdout).to.match(heavy);
    expect((await project.node(['app.js'])).stdout)
      .to.include('fastify')
      .and.not.match(heavy);
  });
});
