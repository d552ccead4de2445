import { join } from 'node:path';
import { expect } from 'chai';
import { buildSync } from 'esbuild';
import { cleanUp } from '../kernel/support.js';
import { makeProject } from '../helpers/project.js';
import { copyPrograms, GREETING_BUNDLE, makeApp, printedFiles, program, start, succeed, textAt } from './support.js';

/** Reaches every import of an optional peer, and reports what comes of two of them. */
const reportOf = (root) => `
  import { BundlesAutoloader } from 'bundleboot';
  import { Kernel } from 'bundleboot/kernel';
  import { WebhookBundle } from 'bundleboot/webhook';
  import build from '${root}/bundleboot.prod.mjs';
  const open = (options) => new BundlesAutoloader(process.cwd(), 'prod', [], { build, ...options });
  export async function report() {
    const router = await open().getRouter();
    const greet = await router.loadController(router.match('GET', '/greet/Ada').route);
    const uses = [open({ ledger: 'postgres:///none?host=' + process.cwd() }).getBundles(), new Kernel({ build, dir: process.cwd() }).boot()];
    const failures = await Promise.all(uses.map((use) => use.catch(({ code, message }) => code + message.match(/ ".*?"/))));
    return [greet({ params: { name: 'Ada' } }), typeof WebhookBundle, ...failures].join();
  }`;
const REPORT = 'Hello, Ada,function,MISSING_PEER "pg",MISSING_PEER "fastify"';

describe('an app with none of the optional peers', function () {
  this.timeout(180_000);
  let app;
  const next = (...args) => [process.execPath, app.path('node_modules/next/dist/bin/next'), ...args];
  const runAlone = (file) => succeed(process.execPath, [app.path(file)], { cwd: makeProject().dir });

  async function serveNext(...flags) {
    const [command, ...args] = next('build', ...flags);
    expect(await succeed(command, args, { cwd: app.dir })).not.to.match(/warning/i);
    return (await start(app.dir, next('start', '-H', '127.0.0.1', '-p', '0'), { APP_ENV: 'prod' })).url;
  }

  before(async () => {
    const files = {
      'server.js': `${reportOf('.')} console.log(await report());`,
      'app/built/route.js': `${reportOf('../..').replace('export ', '')} export const GET = async () => new Response(await report());`,
      'app/scanned/route.js': `
        import { BundlesAutoloader } from 'bundleboot';
        export const GET = async () => Response.json(await new BundlesAutoloader(process.cwd()).getConfig());`,
    };
    app = copyPrograms(makeApp({ ...GREETING_BUNDLE, ...files }, { packages: [] }), 'next', 'react', 'react-dom');
    expect(await app.cli(['build', '--env', 'prod'])).to.include({ status: 0 });
  });
  afterEach(cleanUp);

  it('builds with esbuild', async () => {
    const options = { bundle: true, platform: 'node', format: 'esm', outfile: app.path('out/server.mjs') };
    const banner = {
      js: "import { createRequire as makeRequire } from 'node:module'; const require = makeRequire(import.meta.url);",
    };
    expect(buildSync({ ...options, banner, entryPoints: [app.path('server.js')] }).warnings).to.eql([]);
    expect(await runAlone('out/server.mjs')).to.include(REPORT);
  });

  it('builds with Vite, as printed', async () => {
    app.write(printedFiles(/Vite and/));
    await succeed(process.execPath, [program('vite/bin/vite.js'), 'build'], { cwd: app.dir });
    expect(await runAlone(join('dist', 'server.js'))).to.include(REPORT);
  });

  it('builds with Next.js and no config, and serves with a build and without', async () => {
    const url = await serveNext();
    expect(await textAt(`${url}/built`)).to.equal(REPORT);
    expect(await textAt(`${url}/scanned`)).to.include('"word":"Hello"');
  });

  it("builds with Next.js's webpack", async () => {
    expect(await textAt(`${await serveNext('--webpack')}/built`)).to.equal(REPORT);
  });
});
