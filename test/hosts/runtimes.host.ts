import { delimiter } from 'node:path';
import { expect } from 'chai';
import { readPage } from '../docs/markdown.js';
import { makeProject, repoRoot, run } from '../helpers/project.js';
import { startRegistry } from '../helpers/registry.js';
import { CHECKS } from '../kernel/http/fetch-checks.js';
import { cleanUp } from '../kernel/support.js';
import { bundle, expectRemoval, makeApp as makeManagedApp, stateOf } from '../tools/packages/support.js';
import { GREETING_BUNDLE, makeApp, printedFiles, RUNTIMES, start, succeed, textAt } from './support.js';

/** Blocks its thread until the claim on the lock has been touched. */
const BLOCKING_ACTION = `
  import { readdirSync, statSync } from 'node:fs';
  export class GreetingBundle {}
  export class Actions {
    async packageInstalledPreBoot() {
      const beat = () => statSync('.bundleboot/lock/' + readdirSync('.bundleboot/lock')[0]).mtimeMs;
      for (const first = beat(); beat() === first; ) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);
      console.log('beat');
    }
  }`;

const BOOT = `
  import { BundlesAutoloader } from 'bundleboot';
  const bundles = await new BundlesAutoloader(import.meta.dirname).getBundles();
  console.log(bundles.map((bundle) => bundle.constructor.name).join());`;

const RUN_CHECKS = `
  import { Kernel } from 'bundleboot/kernel';
  import { CHECKS, withKernel } from './fetch-checks.js';
  for (const [title, check] of Object.entries(CHECKS)) {
    console.log(title);
    await withKernel(Kernel, import.meta.dirname, check);
  }`;

for (const [name, [command, ...flags]] of Object.entries(RUNTIMES)) {
  describe(`on ${name}`, () => {
    afterEach(cleanUp);

    it("the demo's tour passes", async () => {
      const output = await succeed(process.execPath, ['examples/demo.js', '--runtime', command], { cwd: repoRoot });
      expect(output).to.match(/APP_ENV=dev (bun|deno run -A) app.js/);
      expect(output).to.include('Every step did what it says.');
    }).timeout(120_000);

    it('a boot ends after an action that is quicker than the start of the heartbeat, and after one that blocks', async () => {
      const app = makeApp({ ...GREETING_BUNDLE, 'boot.js': BOOT }, { packages: [] });
      const boot = (APP_ENV) => succeed(command, [...flags, 'boot.js'], { cwd: app.dir, env: { APP_ENV } });
      expect(await boot('dev')).to.equal('GreetingBundle\n');
      expect(app.read('actions.log')).to.equal('installed\n');
      app.write({ 'bundles/greeting/index.js': BLOCKING_ACTION });
      expect(await boot('prod')).to.equal('beat\nGreetingBundle\n');
    });

    it('handle() and tryHandle() do as on Node.js, and open no socket', async () => {
      const app = makeApp({ 'fetch-checks.js': readPage('test/kernel/http/fetch-checks.js'), 'run.js': RUN_CHECKS });
      const output = await succeed(command, [...flags, 'run.js'], { cwd: app.dir, timeout: 50_000 });
      expect(output.trim().split('\n')).to.eql(Object.keys(CHECKS));
    });

    it('the printed fetch handler serves', async () => {
      const app = makeApp({ ...GREETING_BUNDLE, ...printedFiles(/Bun and Deno/) });
      // Bun takes its address only from that object.
      app.write({ 'serve.js': app.read('serve.js').replace('{ fetch', "{ hostname: '127.0.0.1', port: 0, fetch") });
      const args = name === 'Deno' ? ['serve', '-A', '--host', '127.0.0.1', '--port', '0'] : [];
      const { url } = await start(app.dir, [command, ...args, 'serve.js']);
      const post = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '[1]' };
      expect(await textAt(`${url}/greet/Ada`)).to.equal('Hello, Ada');
      expect(await textAt(`${url}/echo`, post)).to.equal('{"got":[1]}');
    });

    it('a fault in a manifest is explained', async () => {
      const app = makeApp({ 'autoload.json': { bundles: 7 }, 'boot.js': BOOT }, { packages: [] });
      const { status, stderr } = await run(command, [...flags, 'boot.js'], { cwd: app.dir });
      expect(status).to.equal(1);
      expect(stderr).to.include('autoload.json:2').and.include('"bundles" must be');
    });
  });
}

describe("Bun's package manager", () => {
  let registry;
  before(async () => {
    registry = await startRegistry();
    registry.publishPackage('blog', bundle('BlogBundle')).publishPackage('broken', { manifest: '{' });
    registry.publishPackage('news', bundle('NewsBundle'));
  });
  after(() => registry.close());

  for (const [name, linker] of [
    ['Bun', 'hoisted'],
    ['Bun', 'isolated'],
    ['Bun 1.3', 'hoisted'],
  ]) {
    it(`adds, rolls back and removes on ${name}, with the ${linker} linker`, async () => {
      const [bun] = RUNTIMES[name];
      const bin = makeProject().link('bun', bun);
      const env = { ...registry.env, BUN_CONFIG_REGISTRY: registry.url, BUN_INSTALL_CACHE_DIR: bin.path('cache') };
      env.PATH = bin.dir + delimiter + env.PATH;
      const files = { 'bunfig.toml': `[install]\nlinker = "${linker}"\n` };
      const app = makeManagedApp({ env }, { dependencies: { slugs: 'npm:toposort@*' } }, files);
      await succeed(bun, ['install'], { cwd: app.dir, env });
      // With a command that runs on Bun too, as under "bunx --bun".
      app.node = (args, options) => run(bun, args, { cwd: app.dir, ...options });

      expect(await app.succeed('add', '--', 'blog')).to.include({ packageManager: 'bun' });
      expect(app.read('bun.lock')).to.include('blog@1.0.0');
      const before = stateOf(app);
      await app.fail(['add', 'broken'], 'INVALID_JSON');
      expect(stateOf(app)).to.deep.equal(before);
      expect(app.has('node_modules/broken')).to.equal(false);
      await expectRemoval(app);
      await app.succeed('add', '--dev', 'news');
      expect(app.json('package.json').devDependencies).to.have.keys('news');
    });
  }
});
