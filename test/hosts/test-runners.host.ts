import { join } from 'node:path';
import { expect } from 'chai';
import { blocksUnder } from '../docs/markdown.js';
import { repoRoot, run } from '../helpers/project.js';
import { GREETING_BUNDLE, makeApp, printedFiles, program, succeed } from './support.js';

const APP = {
  ...GREETING_BUNDLE,
  'src/mailer.js': 'export class Mailer {}',
  'config/config.yml': 'services: { mailer: { class: ./src/mailer.js#Mailer } }',
};

/** For the runners that load modules in a realm of their own. */
const MORE = `
  test('serves, replaces a service and explains a fault', async () => {
    const mailer = {};
    const kernel = await bootTestKernel({ services: { mailer }, config: { greeting: { word: 'Hi' } } });
    const options = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{"a":[1]}' };
    expect(await (await kernel.handle(new Request('http://localhost/echo', options))).text()).toBe('{"got":{"a":[1]}}');
    expect(kernel.container.get('mailer')).toBe(mailer);
    await kernel.shutdown();
    await expect(bootTestKernel({ config: { kernel: { body_limit: [] } } })).rejects.toMatchObject({ code: 'INVALID_CONFIG' });
  });`;

function expectNoTrace(app) {
  expect(app.read('actions.log')).to.include('installed');
  expect(['config/bundles', '.bundleboot'].filter((name) => app.has(name))).to.eql([]);
}

describe('tests of an app', () => {
  it('pass under node:test, as printed', async () => {
    const app = makeApp({ ...APP, ...printedFiles(/node:test/) });
    expect(await succeed(process.execPath, ['--test'], { cwd: app.dir })).to.match(/pass 1\n/);
    expectNoTrace(app);
  });

  it('pass under Vitest, as printed and with TypeScript, and fail without importModule', async () => {
    const printed = printedFiles(/Vitest/);
    const files = {
      'test/more.test.js': `import { bootTestKernel } from 'bundleboot/testing'; import { expect, test } from 'vitest';${MORE}`,
      'src/ping.ts': `
        import { AsEventListener } from 'bundleboot/kernel';
        export class Ping { heard: number = 0; @AsEventListener({ event: 'ping' }) onPing(): void { this.heard++; } }`,
      'config/config_test.yml': 'services: { ping: { class: ./src/ping.ts#Ping } }',
      'test/ping.test.ts': `
        import { BundlesAutoloader } from 'bundleboot';
        import { Kernel } from 'bundleboot/kernel';
        import { expect, test, vi } from 'vitest';
        import { GreetingBundle } from '../bundles/greeting/index.js';
        import { Ping } from '../src/ping.js';
        vi.mock('../src/mailer.js', () => ({ Mailer: class { isMock = true; } }));
        const importModule = (url: string) => import(url);
        test('a kernel and an autoloader', async () => {
          const kernel = new Kernel({ importModule });
          await kernel.boot();
          await kernel.container.get('event_dispatcher').dispatch('ping', {});
          expect(kernel.container.get(Ping).heard).toBe(1);
          expect(kernel.container.get('mailer')).toEqual({ isMock: true });
          await kernel.shutdown();
          const [bundle] = await new BundlesAutoloader('.', 'test', [], { importModule }).getBundles();
          expect(bundle).toBeInstanceOf(GreetingBundle);
        });`,
    };
    const { 'test/more.test.js': more, ...typed } = files;
    const app = makeApp({ ...APP, ...printed, 'test/more.test.js': more }, { programs: ['vitest'] });
    app.link('node_modules/esbuild', join(repoRoot, 'node_modules/esbuild'));
    const vitest = (...args) => run(process.execPath, [program('vitest/vitest.mjs'), 'run', ...args], { cwd: app.dir });
    const expectPassed = ({ stdout, stderr }, count) =>
      expect(stdout, stdout + stderr).to.include(`Tests  ${count} passed (${count})`);
    expectPassed(await vitest(), 2);
    expectNoTrace(app);

    app.write({ 'test/mailer.test.js': printed['test/mailer.test.js'].replace(/\{ importModule.*\}/, '') });
    expect((await vitest('mailer')).stderr).to.include('to be an instance of Mailer');
    app.write(typed);
    expectPassed(await vitest('ping'), 1);
  });

  it('pass under Jest, as printed and in CommonJS', async () => {
    const files = {
      'test/more.test.js': `import { bootTestKernel } from 'bundleboot/testing';${MORE}`,
      'test/common.test.cjs': `const bootTestKernel = async (options) => (await import('bundleboot/testing')).bootTestKernel(options);${MORE}`,
      'test/autoloader.test.js': `
        import { BundlesAutoloader } from 'bundleboot';
        import { GreetingBundle } from '../bundles/greeting/index.js';
        test('a cold and a warm boot', async () => {
          for (const _ of [1, 2]) {
            const autoloader = new BundlesAutoloader('.', 'stage');
            expect((await autoloader.getBundles())[0]).toBeInstanceOf(GreetingBundle);
            expect((await autoloader.getConfig()).greeting).toEqual({ word: 'Hello' });
          }
        });`,
    };
    const app = makeApp({ ...APP, ...printedFiles(/Jest/), ...files }, { programs: ['jest'] });
    const [, ...args] = blocksUnder('docs/hosts.md', /Jest/).at(-1).code.trim().split(' ');
    const output = await succeed(process.execPath, [...args, '--no-cache', '--runInBand'], { cwd: app.dir });
    expect(output).to.match(/Tests: +4 passed, 4 total/);
  });
});
