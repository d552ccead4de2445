import { expect } from 'chai';
import { cleanUp } from '../kernel/support.js';
import { copyPrograms, GREETING_BUNDLE, makeApp, printedFiles, start, succeed, textAt } from './support.js';

/** Runs a snippet on a free port of loopback, since 3000 may be taken. */
const FREE_PORT = `
  const { Server } = require('node:net');
  const { listen } = Server.prototype;
  Server.prototype.listen = function (...args) {
    this.once('listening', () => console.log('Listening on http://127.0.0.1:' + this.address().port));
    return listen.call(this, 0, '127.0.0.1', args.find((arg) => typeof arg === 'function'));
  };`;

async function serve(heading, files, options) {
  const printed = printedFiles(heading);
  const app = makeApp({ ...GREETING_BUNDLE, ...printed, ...files, 'free-port.cjs': FREE_PORT }, options);
  return (await start(app.dir, [process.execPath, '--require', './free-port.cjs', Object.keys(printed)[0]])).url;
}

const post = (body) => ({ method: 'POST', headers: { 'content-type': 'application/json' }, body });

describe('the snippet for', () => {
  afterEach(cleanUp);

  it("Express serves a bundle's route", async () => {
    const handler = GREETING_BUNDLE['bundles/greeting/index.js'].replace(
      /\(request\) => ('Hello.*);/,
      '(request, response) => response.send($1);',
    );
    const url = await serve(/Express/, { 'bundles/greeting/index.js': handler }, { packages: ['express'] });
    expect(await textAt(`${url}/greet/Ad%C3%A1?x=1`)).to.equal('Hello, Adá');
    expect(await textAt(`${url}/echo`)).to.include('Cannot GET /echo');
  });

  it("Koa serves a bundle's route", async () => {
    const url = await serve(/Koa/, {}, { packages: [], programs: ['koa'] });
    expect(await textAt(`${url}/greet/Ada`)).to.equal('Hello, Ada');
    expect(await fetch(`${url}/none`)).to.include({ status: 404 });
  });

  it('Hono serves the kernel under a prefix, and reads the body of what that hands back', async () => {
    const url = await serve(/Hono/, {}, { programs: ['hono', '@hono/node-server'] });
    expect(await textAt(`${url}/news/greet/Ada`)).to.equal('Hello, Ada');
    expect(await textAt(`${url}/news/echo`, post('[1]'))).to.equal('{"got":[1]}');
    expect(await textAt(`${url}/news/subscribe`, post('"Ada"'))).to.equal('Welcome, "Ada"');
    expect(await fetch(`${url}/greet/Ada`)).to.include({ status: 404 });
  });

  it('Nest takes a bundle as a module, and injects its dependencies', async () => {
    const module = `
      import { Controller, Get, Inject, Module } from '@nestjs/common';
      class GreetController {
        constructor(config) { this.word = config.greeting.word; }
        greet() { return this.word + ' from Nest'; }
      }
      Inject('CONFIG')(GreetController, undefined, 0);
      Get('greet')(GreetController.prototype, 'greet', Object.getOwnPropertyDescriptor(GreetController.prototype, 'greet'));
      Controller()(GreetController);
      // Made with no arguments, this would throw.
      export class GreetingBundle { constructor(config) { this.word = config.greeting.word; } }
      Inject('CONFIG')(GreetingBundle, undefined, 0);
      Module({ controllers: [GreetController] })(GreetingBundle);
      export class Actions {}`;
    const programs = ['@nestjs/core', '@nestjs/common'];
    const url = await serve(/Nest/, { 'bundles/greeting/index.js': module }, { packages: [], programs });
    expect(await textAt(`${url}/greet`)).to.equal('Hello from Nest');
  });

  it('Next.js builds without running an action, and serves the kernel under a prefix', async () => {
    const app = copyPrograms(makeApp({ ...GREETING_BUNDLE, ...printedFiles(/Next/) }), 'next', 'react', 'react-dom');
    const next = app.path('node_modules/next/dist/bin/next');
    await succeed(process.execPath, [next, 'build'], { cwd: app.dir });
    expect(app.has('actions.log')).to.equal(false);
    const { url } = await start(app.dir, [process.execPath, next, 'start', '-H', '127.0.0.1', '-p', '0']);
    expect(await textAt(`${url}/news/greet/Ada`)).to.equal('Hello, Ada');
    expect(await textAt(`${url}/news/echo`, post('[1]'))).to.equal('{"got":[1]}');
    expect(await textAt(`${url}/news/none`)).to.equal('Not found');
    expect(app.read('actions.log')).to.equal('installed\n');
  }).timeout(180_000);
});
