import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { HttpError } from '../../../src/kernel/index.js';
import { cleanUp, serveRoutes } from '../support.js';

const NAMES = [
  'request',
  'controller',
  'controller_arguments',
  'view',
  'exception',
  'response',
  'finish_request',
  'terminate',
];
const boom = () => Promise.reject(new Error('boom'));

describe("the kernel's events", () => {
  afterEach(cleanUp);

  it('come in order', async () => {
    const { ask, events } = await serveRoutes({
      '/value': () => 1,
      '/response': () => new Response(''),
      '/boom': boom,
    });
    let heard;
    for (const name of NAMES) events.addListener(`kernel.${name}`, async () => void heard.push(name));
    const without = (...left) => NAMES.filter((name) => !left.includes(name));
    const cases = {
      '/value': without('exception'),
      '/response': without('exception', 'view'),
      '/boom': without('view'),
      '/none': without('controller', 'controller_arguments', 'view'),
    };
    for (const [path, expected] of Object.entries(cases)) {
      heard = [];
      await ask(path);
      while (!heard.includes('terminate')) await sleep(1);
      expect(heard, path).to.eql(expected);
    }
  });

  it('let a request listener answer, even without a route, or leave attributes', async () => {
    const { text, events } = await serveRoutes({ '/{id}': ({ attributes }) => attributes.user });
    events.addListener('kernel.request', ({ request }) => (request.attributes.user = `user ${request.params.id}`));
    events.addListener('kernel.request', (e) => e.request.query.a && e.setResponse(new Response('early')), 10);
    events.addListener('kernel.request', (e) => e.request.query.b && e.reply.send('direct'), 10);
    expect([await text('/7'), await text('/no/route?a=1'), await text('/7?b=1')]).to.eql(['user 7', 'early', 'direct']);
  });

  it('let listeners replace the controller, its arguments and its result', async () => {
    const { text, events } = await serveRoutes({ '/{id}': () => 'original' });
    events.addListener('kernel.controller', (event) => (event.controller = (id) => ({ id })));
    events.addListener('kernel.controller_arguments', (event) => (event.arguments = [event.request.params.id]));
    events.addListener('kernel.view', (event) => (event.result = { data: event.result }));
    expect(await text('/7')).to.equal('{"data":{"id":"7"}}');
    events.addListener('kernel.view', (event) => event.setResponse(new Response(`<p>${event.result.id}`)), 1);
    expect(await text('/7')).to.equal('<p>7');
  });

  it('let a response listener change any answer', async () => {
    const { ask, events } = await serveRoutes({
      '/value': (_, reply) => (reply.header('set-cookie', 'a=1').header('x-drop', '1'), { a: 1 }),
      '/reply': async (_, reply) => void reply.send('sent'),
      '/stream': () => Readable.from(['a', 'b']),
      '/redirect': () => Response.redirect('http://app.test/'),
    });
    events.addListener('kernel.response', async ({ response }) => {
      await sleep(1);
      response.headers.append('set-cookie', `status=${response.status}`);
      response.headers.delete('x-drop');
    });
    const value = await ask('/value');
    expect(value.headers).to.deep.include({ 'set-cookie': ['a=1', 'status=200'], 'content-length': '7' });
    expect(value.headers).to.not.have.property('x-drop');
    for (const [path, text, status] of [
      ['/reply', 'sent', 200],
      ['/stream', 'ab', 200],
      ['/redirect', '', 302],
    ]) {
      expect(await ask(path), path).to.deep.nested.include({
        text,
        status,
        'headers.set-cookie': [`status=${status}`],
      });
    }
    expect((await ask('/none')).headers['set-cookie']).to.eql(['status=404']);
    events.addListener('kernel.response', async (e) =>
      e.setResponse(new Response(`[${await e.response.text()}]`, e.response)),
    );
    expect(await ask('/value')).to.deep.nested.include({
      text: '[{"a":1}]',
      'headers.set-cookie': ['a=1', 'status=200'],
    });
  });

  it('let an exception listener answer, or replace the error', async () => {
    const { ask, events, kernel } = await serveRoutes({ '/boom': boom });
    events.addListener('kernel.exception', (event) => {
      if (event.error.statusCode === 404) event.setResponse(new Response('lost', { status: 404 }));
      else event.error = new HttpError(409);
    });
    expect(await ask('/none')).to.include({ status: 404, text: 'lost' });
    expect((await ask('/boom')).status).to.equal(409);
    expect(kernel.logged).to.eql([]);
  });

  it('survive a listener that throws', async () => {
    const { ask, events, kernel } = await serveRoutes({ '/': () => 'fine' });
    for (const name of NAMES) {
      kernel.logged.length = 0;
      events.addListener(`kernel.${name}`, boom);
      const expected = { exception: 404, finish_request: 200, terminate: 200 }[name] ?? 500;
      expect((await ask(name === 'exception' ? '/none' : '/')).status, name).to.equal(expected);
      while (!kernel.logged.includes('boom')) await sleep(1);
      events.removeListener(`kernel.${name}`, boom);
    }
    expect((await ask('/')).text).to.equal('fine');
  });

  it('send the response before kernel.terminate, which a shutdown waits for', async () => {
    const { text, events, kernel } = await serveRoutes({ '/': () => 'sent' });
    const steps = [];
    events.addListener('kernel.terminate', () => sleep(100).then(() => steps.push('terminated')));
    steps.push(await text('/'));
    await kernel.shutdown();
    expect(steps).to.eql(['sent', 'terminated']);
  });
});
