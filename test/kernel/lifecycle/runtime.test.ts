import { once } from 'node:events';
import { request } from 'node:http';
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { BundlesAutoloader } from '../../../src/index.js';
import { expectError, makeProject } from '../../helpers/project.js';
import { cleanUp, makeKernel, serveRoutes } from '../support.js';

function tracer(steps, name, members = {}) {
  const bundle = new { [name]: class {} }[name]();
  for (const step of ['build', 'boot', 'shutdown']) bundle[step] = async () => void steps.push(`${step} ${name}`);
  return Object.assign(bundle, members);
}

const ACTIONS = `export class BlogBundle {}
export class Actions {
  packageInstalledPostBoot(container) { container.get('steps').push('install'); }
  packageUninstalledPostBoot(container) { container.get('steps').push('uninstall'); }
}`;
const blog = { manifest: { bundles: { BlogBundle: '' }, actionManager: 'Actions' }, files: { 'index.js': ACTIONS } };

describe("a kernel's life", () => {
  afterEach(cleanUp);

  it('builds, boots, runs actions, announces changes once, and shuts down in reverse', async () => {
    const project = makeProject({ 'config/config.yml': 'kernel: { log_level: warn }' })
      .install('blog', blog)
      .install('plain', { manifest: { bundles: { PlainBundle: '' } } });
    async function live() {
      const steps = [];
      const kernel = makeKernel({
        project,
        async registerBundles() {
          return [
            tracer(steps, 'A'),
            ...(await new BundlesAutoloader(this.dir, this.environment).getBundles()),
            tracer(steps, 'B'),
          ];
        },
        configureContainer(container) {
          const tags = ['installed', 'updated', 'uninstalled'].map((change) => ({
            name: 'kernel.event_listener',
            event: `bundleboot.package_${change}`,
          }));
          const listener = (event, name) =>
            steps.push(`${name} ${event.packageName} ${event.previousVersion ?? ''}>${event.version}`);
          container.set('steps', steps).register('listener', { factory: () => listener, tags });
        },
      });
      await Promise.all([kernel.boot(), kernel.boot()]);
      await Promise.all([kernel.shutdown(), kernel.shutdown()]);
      expect([...steps.splice(0, 4), ...steps.splice(-2)]).to.eql([
        'build A',
        'build B',
        'boot A',
        'boot B',
        'shutdown B',
        'shutdown A',
      ]);
      return steps;
    }
    expect(await live()).to.eql([
      'install',
      'bundleboot.package_installed blog >1.0.0',
      'bundleboot.package_installed plain >1.0.0',
    ]);
    expect(await live()).to.eql([]);
    project.uninstall('plain').install('blog', { ...blog, version: '2.0.0' });
    expect(await live()).to.have.members([
      'bundleboot.package_uninstalled plain >1.0.0',
      'bundleboot.package_updated blog 1.0.0>2.0.0',
    ]);
    project.uninstall('blog');
    expect(await live()).to.eql(['uninstall', 'bundleboot.package_uninstalled blog >2.0.0']);
  });

  it('works with bundles listed by hand, and then discovers none', async () => {
    class ShopBundle {
      build(container, config) {
        container.set('currency', config.currency);
      }
    }
    const project = makeProject({ 'config/config.yml': 'shop: { currency: EUR }' }).install('blog', blog);
    const kernel = makeKernel({ project, registerBundles: () => [new ShopBundle()] });
    await kernel.boot();
    expect(kernel.container.get('currency')).to.equal('EUR');
    expect(project.has('config/bundles')).to.equal(false);
    await expectError(
      makeKernel({ registerBundles: () => [ShopBundle] }).boot(),
      'INVALID_ARGUMENT',
      'new ShopBundle()',
    );
    await expectError(makeKernel({ registerBundles() {} }).boot(), 'INVALID_ARGUMENT', 'returned no list');
  });

  it("lets a later bundle's service replace an earlier one's, and the app's replace both", async () => {
    const ids = ['a', 'b', 'c', 'd', 'e'];
    const yaml = (from, value) =>
      `services:\n${ids
        .slice(from)
        .map((id) => `  ${id}: { factory: "@='${value}'" }\n`)
        .join('')}`;
    const set = (container, from, value) => ids.slice(from).forEach((id) => container.set(id, value));
    const project = makeProject({ 'config/config.yml': yaml(3, 'app yaml') });
    const code = `export class ZebraBundle { build(c) { for (const id of 'abcde') c.set(id, 'zebra'); } }`;
    project.install('zebra', { manifest: { bundles: { ZebraBundle: '' } }, files: { 'index.js': code } });
    const manifest = { bundles: { ThemeBundle: { overrides: ['ZebraBundle'] } } };
    project.install('theme', { manifest, files: { 'Resources/config/config.yml': yaml(1, 'theme') } });
    const bundles = [
      new (class AppBundle {
        build = (container) => set(container, 2, 'app bundle');
      })(),
    ];
    const kernel = makeKernel({ project, bundles, configureContainer: (container) => set(container, 4, 'kernel') });
    await kernel.boot();
    expect(ids.map((id) => kernel.container.get(id))).to.eql(['zebra', 'theme', 'app bundle', 'app yaml', 'kernel']);
  });

  it('shuts down what has booted when a boot fails', async () => {
    const steps = [];
    const plugin = async (app) => void app.addHook('onClose', async () => void steps.push('close plugin'));
    const failing = tracer(steps, 'C', { boot: () => Promise.reject(new Error('no database')) });
    const kernel = makeKernel({ bundles: [plugin, tracer(steps, 'A'), tracer(steps, 'B'), failing] });
    await expectError(kernel.boot(), 'BOOT_FAILED', "C's boot() failed: no database");
    expect(steps.slice(3)).to.eql(['boot A', 'boot B', 'shutdown B', 'shutdown A', 'close plugin']);
  });

  it('goes on shutting down after one bundle fails to', async () => {
    const steps = [];
    const failing = tracer(steps, 'B', { shutdown: () => Promise.reject(new Error('stuck')) });
    const kernel = makeKernel({ bundles: [tracer(steps, 'A'), failing] });
    await expectError(() => kernel.container, 'NOT_BOOTED', 'boot()');
    await kernel.boot();
    await expectError(kernel.shutdown(), 'SHUTDOWN_FAILED', "B's shutdown() failed: stuck");
    kernel.shutdown = () => {};
    expect(steps.at(-1)).to.equal('shutdown A');
    await expectError(kernel.boot(), 'NOT_BOOTED', 'shut down');
  });

  it('lets a slow client finish a large answer', async () => {
    const { url, kernel } = await serveRoutes({ '/': () => Buffer.alloc(2 ** 25) });
    const [response] = await once(request(url, { agent: false }).end(), 'response');
    const stopped = kernel.shutdown();
    await sleep(50);
    expect(Buffer.concat(await response.toArray()).length).to.equal(2 ** 25);
    await stopped;
  });

  it('does not wait for endless answers that nobody reads', async () => {
    const endless = () =>
      new Readable({ read() {} }).on('resume', function () {
        this.push('x');
      });
    const { url, ask, kernel } = await serveRoutes({
      '/reply': async (_, reply) => reply.send(endless()),
      '/response': () => new Response(new ReadableStream(), { status: 206 }),
    });
    const [response] = await once(request(`${url}/reply`, { agent: false }).end(), 'response');
    response.destroy();
    const heads = await Promise.all(['/reply', '/response'].map((path) => ask(path, { method: 'HEAD' })));
    expect(heads.map(({ status }) => status)).to.eql([200, 206]);
    await kernel.shutdown();
    expect(kernel.warnings).to.eql([]);
  });

  it('cuts off a request that outlasts the timeout', async () => {
    const project = makeProject({ 'config/config.yml': 'kernel: { shutdown_timeout: 0.05 }' });
    const { ask, kernel } = await serveRoutes({ '/': () => new Promise(() => kernel.shutdown()) }, { project });
    expect(await ask('/').catch((error) => error.code)).to.equal('ECONNRESET');
    await kernel.shutdown();
    expect(kernel.warnings.join()).to.include('cut off');
  });

  it('says when the port is taken', async () => {
    const { url } = await serveRoutes({});
    const attempt = makeKernel().listen({ port: Number(new URL(url).port), host: '127.0.0.1' });
    await expectError(attempt, 'LISTEN_FAILED', 'EADDRINUSE', 'PORT');
  });
});
