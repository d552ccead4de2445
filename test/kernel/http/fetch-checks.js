// What handle() and tryHandle() promise, in a form that every runtime can run. Each check fails by throwing.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { Readable } from 'node:stream';

const post = (body) => ({ method: 'POST', headers: { 'content-type': 'application/json' }, body, duplex: 'half' });
const streamOf = (...texts) => Readable.toWeb(Readable.from(texts.map((text) => Buffer.from(text))));

/** `origin` is that of a server of the check's own, which must hear nothing. */
export async function withKernel(Kernel, dir, check) {
  let connections = 0;
  const decoy = createServer((_, response) => response.end(`${++connections}`)).on('connection', () => connections++);
  await once(decoy.listen(0, '127.0.0.1'), 'listening');
  const left = [];
  class AppKernel extends Kernel {
    configureContainer(_, loader) {
      loader.configure('kernel', { body_limit: 300_000, log_level: 'silent' });
    }
    configureRoutes(routes) {
      routes.add('about', '/about/{word}', ({ params, query, protocol, host, ip }) => {
        return { ...params, ...query, protocol, host, ip, link: this.router.generate('echo') };
      });
      routes.add('home', '/', () => 'home');
      routes.add('echo', '/echo', ({ body }) => ({ body, link: this.router.generate('home') }), { methods: 'POST' });
      routes.add('keyed', '/keyed', ({ body }) => body, { condition: "request.query.key == 'yes'" });
      routes.add('empty', '/empty', (_, reply) => reply.code(204).header('set-cookie', ['a=1', 'b=2']).send());
      routes.add('fails', '/fails', () => assert.fail());
      const onRequest = async ({ query }, reply) => query.key ?? reply.code(401).send();
      const schema = { body: { type: 'object', required: ['title'] } };
      routes.add('guarded', '/guarded', () => 'let in', { methods: 'POST', fastify: { onRequest, schema } });
      routes.add('slow', '/slow', (_, reply) => once(reply.raw, 'close'));
      routes.add('endless', '/endless', (_, reply) => {
        left.push(new Promise((resolve) => reply.raw.once('close', resolve)));
        reply.hijack().raw.writeHead(200);
        reply.raw.write('first');
      });
    }
  }
  const kernel = new AppKernel({ dir, environment: 'test' });
  try {
    await check({ kernel, origin: `http://127.0.0.1:${decoy.address().port}`, left });
    assert.equal(connections, 0);
  } finally {
    decoy.close();
    await kernel.shutdown();
  }
}

const forBoth = (name, check) =>
  ['handle', 'tryHandle'].map((method) => [
    `${method}() ${name}`,
    (context) =>
      check((path, init, origin = context.origin) => context.kernel[method](new Request(origin + path, init)), context),
  ]);

export const CHECKS = Object.fromEntries([
  ...forBoth('passes on the URL, and claims no address', async (ask, { origin }) => {
    const host = new URL(origin).host;
    const seen = await (await ask('/about/caf%C3%A9?q=1', {}, `https://${host}`)).json();
    assert.deepEqual(seen, { word: 'café', q: '1', protocol: 'https', host, ip: '0.0.0.0', link: '/echo' });
  }),

  ...forBoth('takes a body of any form, within the limit', async (ask) => {
    const long = 'é'.repeat(100_000);
    assert.equal((await (await ask('/echo', post(JSON.stringify(long)))).json()).body, long);
    assert.deepEqual((await (await ask('/echo', post(streamOf('[1,', '2]')))).json()).body, [1, 2]);
    assert.equal((await ask('/echo', post(streamOf('"', long, long, '"')))).status, 413);
    assert.equal((await ask('/echo', post('{'))).status, 400);
  }),

  ...forBoth("runs a route's hooks and schema", async (ask) => {
    assert.equal((await ask('/guarded', post('{"title":1}'))).status, 401);
    assert.equal((await ask('/guarded?key=1', post('{}'))).status, 400);
    assert.equal(await (await ask('/guarded?key=1', post('{"title":1}'))).text(), 'let in');
  }),

  ...forBoth('gives statuses, cookies and no body where there is none', async (ask) => {
    const empty = await ask('/empty');
    assert.deepEqual([empty.status, empty.body, empty.headers.getSetCookie()], [204, null, ['a=1', 'b=2']]);
    const head = await ask('/', { method: 'HEAD' });
    assert.deepEqual([head.status, head.body, head.headers.get('content-length')], [200, null, '4']);
    assert.equal((await ask('/fails')).status, 500);
  }),

  ...forBoth('streams, and tells the controller when the client leaves', async (ask, { left }) => {
    const reader = (await ask('/endless')).body.getReader();
    assert.equal(Buffer.from((await reader.read()).value).toString(), 'first');
    await reader.cancel();
    await left[0];
    const controller = new AbortController();
    const response = await ask('/endless', { signal: controller.signal });
    controller.abort();
    await Promise.all([left[1], assert.rejects(response.text())]);
    await assert.rejects(ask('/slow', { signal: AbortSignal.timeout(20) }));
    await assert.rejects(ask('/', { signal: AbortSignal.abort() }), { name: 'AbortError' });
  }),

  [
    'tryHandle() serves under a prefix, which links and redirects carry',
    async ({ kernel, origin }) => {
      const ask = (path, prefix, init) => kernel.tryHandle(new Request(origin + path, init), { prefix });
      const answers = await Promise.all(
        ['/a', '/b/c/', '/é'].map((prefix) => ask(`${prefix.replace(/\/$/, '')}/echo`, prefix, post('1'))),
      );
      const links = await Promise.all(answers.map(async (answer) => (await answer.json()).link));
      assert.deepEqual(links, ['/a/', '/b/c/', '/%C3%A9/']);
      for (const path of ['/a', '/a/', '/a?q']) assert.equal(await (await ask(path, '/a')).text(), 'home');
      assert.equal((await ask('/a/about/x/?q', '/a')).headers.get('location'), '/a/about/x?q');
      await assert.rejects(ask('/a', 'a'), { code: 'INVALID_ARGUMENT' });
    },
  ],

  [
    'tryHandle() hands back, unread, what no route takes',
    async ({ kernel, origin }) => {
      const offer = (request) => kernel.tryHandle(request, { prefix: '/a' });
      for (const path of ['/echo', '/aecho', '/a/none', '/a/%E0', '/a//x/echo', '/a/keyed?key=no']) {
        const request = new Request(origin + path, post(streamOf('"kept"')));
        assert.equal(await offer(request), undefined, path);
        assert.equal(await request.json(), 'kept');
      }
      assert.equal(await offer(new Request(`${origin}/a/echo`)), undefined);
      assert.equal(await offer(new Request(`${origin}/a/keyed`)), undefined);
      const taken = new Request(`${origin}/a/keyed?key=yes`, post('"read"'));
      assert.equal(await (await offer(taken)).text(), 'read');
      await assert.rejects(offer(taken), { code: 'INVALID_ARGUMENT', message: /read already/ });
    },
  ],
]);
