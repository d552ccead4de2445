import { Readable } from 'node:stream';
import { expect } from 'chai';
import { HttpError } from '../../../src/kernel/index.js';
import { makeProject } from '../../helpers/project.js';
import { cleanUp, makeKernel, post, serve, serveRoutes } from '../support.js';

const withConfig = (yaml) => makeProject({ 'config/config.yml': yaml });
const echo = ({ body, rawBody }) => ({ body, raw: rawBody?.toString('hex') });
const boom = () => {
  throw new Error('secret <b>');
};

describe('serving HTTP', () => {
  afterEach(cleanUp);

  it('sends whatever a controller gives', async () => {
    const { ask, text } = await serveRoutes({
      '/text': () => 'hi',
      '/json': async () => ({ a: 1 }),
      '/response': () => new Response('made', { status: 201, headers: { 'x-a': 'b' } }),
      '/stream': () => Readable.from(['a', 'b']),
      '/reply': async (_, reply) => reply.code(202).send('sent'),
      '/callback': (_, reply) => void setImmediate(() => reply.send('later')),
      '/nothing': () => {},
      '/gone': (_, reply) => reply.callNotFound(),
    });
    const paths = ['/text', '/json', '/response', '/stream', '/reply', '/callback', '/nothing'];
    expect(await Promise.all(paths.map((path) => text(path)))).to.eql([
      'hi',
      '{"a":1}',
      'made',
      'ab',
      'sent',
      'later',
      '',
    ]);
    expect(await ask('/response')).to.nested.include({ status: 201, 'headers.x-a': 'b' });
    expect((await ask('/gone')).status).to.equal(404);
  });

  it('gives placeholders and defaults as params, and the route among the attributes', async () => {
    const show = ({ params, attributes, query }) => ({ params, route: attributes._route, query });
    const { ask } = await serveRoutes({ '/café/{name}/{page?1}': show, '/files/{path<.+>}': show });
    expect((await ask('/caf%C3%A9/a%2Fb?x=1')).json()).to.eql({
      params: { name: 'a/b', page: '1' },
      route: 'r0',
      query: { x: '1' },
    });
    const path = 'long/'.repeat(100) + 'a;b';
    expect((await ask(`/files/${path}`)).json().params).to.eql({ path });
  });

  it('answers 404, 405, HEAD and a wrong slash', async () => {
    const { ask } = await serve({
      configureRoutes(routes) {
        routes.add('list', '/blog/', () => 'list', { methods: 'GET' });
        routes.add('dav', '/dav', ({ body }) => body, { methods: 'PROPFIND' });
        routes.add('any', '/{path<.*com>}', () => 'any');
      },
    });
    expect((await ask('/none')).status).to.equal(404);
    expect(await ask('/blog/', { method: 'DELETE' })).to.nested.include({ status: 405, 'headers.allow': 'GET, HEAD' });
    expect(await ask('/blog/', { method: 'HEAD' })).to.nested.include({
      status: 200,
      text: '',
      'headers.content-length': '4',
    });
    expect(await ask('/blog?a=1')).to.nested.include({ status: 301, 'headers.location': '/blog/?a=1' });
    expect((await ask('/dav', { ...post('text/plain', 'x'), method: 'PROPFIND' })).text).to.equal('x');
    expect((await ask('//example.com/')).status).to.equal(404);
    expect((await ask('/\\example.com/')).headers.location).to.equal('/%5Cexample.com');
  });

  it('matches hosts, schemes and conditions, and believes only a trusted proxy', async () => {
    const configureRoutes = (routes) => {
      routes.add('shop', '/', ({ params }) => params.shop, { host: '{shop}.app.test' });
      routes.add('beta', '/', () => 'beta', {
        condition: "request.headers['x-beta'] == parameter('kernel.environment')",
      });
      routes.add('secure', '/', ({ ip }) => ip, { schemes: 'https' });
    };
    const forwarded = { headers: { host: 'app.test', 'x-forwarded-proto': 'https', 'x-forwarded-for': '203.0.113.9' } };
    const direct = await serve({ configureRoutes });
    expect(await direct.text('/', { headers: { host: 'toys.app.test:80' } })).to.equal('toys');
    expect(await direct.text('/', { headers: { 'x-beta': 'test' } })).to.equal('beta');
    expect((await direct.ask('/', forwarded)).headers.location).to.equal('https://app.test/');
    const proxied = await serve({ configureRoutes, project: withConfig('kernel: { trusted_proxies: loopback }') });
    expect(await proxied.text('/', forwarded)).to.equal('203.0.113.9');
  });

  it('parses bodies and keeps their bytes', async () => {
    const { ask } = await serveRoutes({ '/': echo });
    const cases = [
      ['application/json; charset=utf-8', '{ "a": "é" }', { a: 'é' }],
      ['application/vnd.api+json', '\uFEFF[1]', [1]],
      ['Application/JSON ; Charset=UTF-8', '[2]', [2]],
      ['TEXT/PLAIN', 'a', 'a'],
      ['application/x-www-form-urlencoded', 'a=1&a=2&b=x+%C3%A9', { a: ['1', '2'], b: 'x é' }],
      ['text/plain; charset=iso-8859-1', Buffer.from([0xe9]), 'é'],
      ['image/png', Buffer.from([0, 255]), { type: 'Buffer', data: [0, 255] }],
    ];
    for (const [type, sent, body] of cases) {
      expect((await ask('/', post(type, sent))).json(), type).to.eql({ body, raw: Buffer.from(sent).toString('hex') });
    }
    expect((await ask('/', { method: 'POST' })).json()).to.eql({ raw: '' });
  });

  it('refuses malformed and oversized requests', async () => {
    const { ask } = await serveRoutes({ '/': echo }, { project: withConfig('kernel: { body_limit: 30 }') });
    expect((await ask('/%E0%A4%A')).status).to.equal(400);
    for (const body of ['{', '{"__proto__":{"a":1}}', Buffer.from([34, 255, 34])]) {
      expect((await ask('/', post('application/json', body))).status, String(body)).to.equal(400);
    }
    expect((await ask('/', post('image/png', 'x'.repeat(31)))).status).to.equal(413);
    const chunked = { 'content-type': 'text/plain', 'transfer-encoding': 'chunked' };
    expect((await ask('/', { method: 'POST', headers: chunked, body: 'x'.repeat(31) })).status).to.equal(413);
  });

  it('shows no message or stack outside debug, and logs the error', async () => {
    const failing = {
      boot: (container) =>
        container.get('fastify').addHook('onSend', async ({ url }) => (url === '/hook' ? boom() : undefined)),
    };
    const controllers = {
      '/sync': boom,
      '/async': async () => boom(),
      '/string': () => Promise.reject('secret'),
      '/undefined': () => Promise.reject(),
      '/unserializable': () => ({ toJSON: boom }),
      '/header': (_, reply) => reply.header('x-a', 'secret\n').send('x'),
      '/hook': () => 'x',
    };
    const { ask, kernel } = await serveRoutes(controllers, { environment: 'prod', bundles: [failing] });
    for (const path of Object.keys(controllers)) {
      expect((await ask(path)).json(), path).to.eql({ statusCode: 500, error: 'Internal Server Error' });
    }
    expect(kernel.logged).to.include('secret <b>');
    expect((await ask('/%zz')).json()).to.eql({ statusCode: 400, error: 'Bad Request' });
    expect((await ask('/sync', { headers: { accept: 'text/html' } })).text)
      .to.include('<h1>500')
      .and.not.include('secret');
  });

  it('shows them in debug, escaped', async () => {
    const { ask, text } = await serveRoutes({
      '/boom': boom,
      '/auth': () => Promise.reject(new HttpError(401, 'Who?', { headers: { 'www-authenticate': 'Basic' } })),
    });
    const html = { headers: { accept: 'text/html' } };
    expect(await text('/boom', html))
      .to.include('secret &#60;b&#62;')
      .and.include('http-server.test.ts');
    for (const options of [html, {}])
      expect(await text('/<script>', options))
        .to.include('script')
        .and.not.include('<script');
    expect(await ask('/auth')).to.nested.include({ status: 401, 'headers.www-authenticate': 'Basic' });
  });

  it('cuts the connection when a controller throws halfway through its answer', async () => {
    const { ask } = await serveRoutes({ '/': (_, reply) => (reply.raw.write('a'), boom()) });
    expect(await ask('/').catch((error) => error.code)).to.equal('ECONNRESET');
  });
});

describe('handle()', () => {
  afterEach(cleanUp);

  it('answers a Request without a port, booting first', async () => {
    const kernel = makeKernel({
      project: withConfig('kernel: { body_limit: 100 }'),
      configureRoutes(routes) {
        routes.add('echo', '/echo', (request, reply) => {
          reply.header('set-cookie', ['a=1', 'b=2']);
          return [request.protocol, request.host, request.query.q, request.body];
        });
        routes.add('empty', '/empty', () => new Response(null, { status: 204 }));
        routes.add(
          'endless',
          '/endless',
          () => new ReadableStream({ start: (out) => out.enqueue(Buffer.from('first')) }),
        );
      },
    });
    const response = await kernel.handle(new Request('https://app.test/echo?q=1', post('application/json', '{"a":1}')));
    expect(await response.json()).to.eql(['https', 'app.test', '1', { a: 1 }]);
    expect(response.headers.getSetCookie()).to.eql(['a=1', 'b=2']);
    expect((await kernel.handle(new Request('http://app.test/empty'))).status).to.equal(204);
    expect(
      (await kernel.handle(new Request('http://app.test/echo', post('text/plain', 'x'.repeat(1e6))))).status,
    ).to.equal(413);
    const reader = (await kernel.handle(new Request('http://app.test/endless'))).body.getReader();
    expect(Buffer.from((await reader.read()).value).toString()).to.equal('first');
    await reader.cancel();
    await kernel.handle(new Request('http://app.test/echo'));
    await kernel.shutdown();
    expect(kernel.warnings).to.eql([]);
  });
});
