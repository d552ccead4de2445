import { once } from 'node:events';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { syncProject } from '../../src/autoloader/publish-plan.js';
import { BundlesAutoloader } from '../../src/index.js';
import { acquireFileLock } from '../../src/support/process-lock/file-lock.js';
import { locateProject } from '../../src/autoloader/project/locate.js';
import { autoload, declaring } from '../helpers/autoload.js';
import { boot, edit, installBundle } from '../helpers/booting.js';
import { expectError, makeProject } from '../helpers/project.js';

describe('an autoloader that is set up wrongly', () => {
  for (const kernelDir of [undefined, 'https://example.com/app', 'file:///app%2Fconfig']) {
    it(`refuses the folder ${kernelDir}`, async () => {
      const make = () => new BundlesAutoloader(kernelDir);
      await expectError(make, 'INVALID_ARGUMENT', `a path or a file URL, not ${kernelDir}.`);
    });
  }

  it('takes the URL of a file for its folder', async () => {
    const app = makeProject({ 'app.js': '', 'config/config.yml': 'shop: { open: true }' });
    const config = await new BundlesAutoloader(pathToFileURL(app.path('app.js')), 'dev').getConfig();
    expect(config.shop).to.eql({ open: true });
  });

  it('refuses a route loader that is a class', async () => {
    const app = makeProject({
      'pages.js': 'export default class {}',
      'config/routing.yml': 'pages: { resource: about, type: pages }',
    });
    const routes = autoload(app, 'dev', [], { routeLoaders: { pages: './pages.js' } }).getRoutes();
    await expectError(routes, 'INVALID_SETTINGS', '"pages", ./pages.js, is no plain function');
  });

  for (const [what, build, problem] of [
    ['the path of a build', './bundleboot.prod.mjs', 'is no build'],
    ['the whole module of a build', { default: { formatVersion: 1 } }, 'is no build'],
    ['a build of another format', { formatVersion: 99, environment: 'prod' }, 'from another version'],
  ]) {
    it(`refuses ${what} as its "build"`, async () => {
      const bundles = () => autoload(makeProject(), 'prod', [], { build }).getBundles();
      await expectError(bundles, 'INVALID_BUILD', problem, 'pass the default export');
    });
  }

  for (const [ledger, problem] of [
    ['mysql://app:hunter2@127.0.0.1/app', /postgres:\/\//],
    ['postgres://app:hunter2/x@127.0.0.1/app', /%2F for "\/"/],
  ]) {
    it(`refuses the ledger ${ledger} without quoting its password`, async () => {
      const error = await expectError(boot(makeProject(), 'dev', { ledger }), 'INVALID_SETTINGS', problem);
      expect(error.stack).not.to.include('hunter2');
    });
  }

  it("names the variable that holds no URL of a ledger, and not the variable's value", async () => {
    process.env.TEST_LEDGER = 'host=127.0.0.1 password=hunter2';
    const booting = boot(makeProject(), 'dev', { ledger: '%env(TEST_LEDGER)%' });
    const done = booting.finally(() => delete process.env.TEST_LEDGER);
    const error = await expectError(done, 'INVALID_SETTINGS', 'TEST_LEDGER is no postgres:// URL');
    expect(error.stack).not.to.include('hunter2');
  });

  it('refuses a given function that has only the name of a declared one', async () => {
    const files = { 'index.js': 'export function cors() {}' };
    const app = makeProject().install('cors', declaring('./index.js#cors', { files }));
    const bundles = autoload(app, 'dev', [function cors() {}]).getBundles();
    await expectError(bundles, 'DUPLICATE_BUNDLE', 'Two different bundles are named cors');
  });

  it('hands warnings to the process if nobody asks for them', async () => {
    const app = makeProject().install('lib').install('blog', declaring('lib#LibBundle'));
    const printers = process.listeners('warning');
    const warned = once(process.removeAllListeners('warning'), 'warning');
    try {
      await new BundlesAutoloader(app.dir, 'dev').getPlan();
      const [{ name, message }] = await warned;
      expect(`${name} ${message}`).to.match(/^BundlebootWarning .*without depending on it/);
    } finally {
      for (const printer of printers) process.on('warning', printer);
    }
  });
});

describe('a boot that has to wait before it publishes an upgrade', () => {
  it('keeps an edit that was made in the meantime', async () => {
    const copy = 'config/bundles/config/dev/blog.yml';
    const app = installBundle(makeProject(), 'blog');
    await boot(app);
    installBundle(app, 'blog', { version: '2.0.0' });
    const lock = await acquireFileLock(app.dir, expect.fail);
    const editAndRelease = (message) => {
      if (!message.includes('Waiting')) return;
      edit(app, copy, 'Shipped', 'Mine');
      void lock.release();
    };
    await syncProject(locateProject(app.dir, 'dev'), { given: [], warn: editAndRelease });
    expect(app.read(copy)).to.include('title: Mine');
  });
});
