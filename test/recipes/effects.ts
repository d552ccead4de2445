import { once } from 'node:events';
import { createRequire } from 'node:module';
import { gunzipSync } from 'node:zlib';
import { expect } from 'chai';
import { post } from '../kernel/support.js';

const WebSocket = createRequire(createRequire(import.meta.url).resolve('@fastify/websocket'))('ws');

const cookiesOf = ({ headers }) => ({ cookie: headers['set-cookie'].map((each) => each.split(';')[0]).join('; ') });
const LONG = 'long '.repeat(500);

/** A session counts visits. In `prod` its cookie is for HTTPS alone, which a proxy in front stands for here. */
function sessionEffect(path, cookieName, sessionOf) {
  return {
    routes: {
      [path]: (request) => {
        const session = sessionOf(request);
        session.set('visits', (session.get('visits') ?? 0) + 1);
        return { visits: session.get('visits') };
      },
    },
    async see({ ask, isProd }) {
      const headers = isProd ? { 'x-forwarded-proto': 'https' } : {};
      const first = await ask(path, { headers });
      const cookie = first.headers['set-cookie'].find((each) => each.startsWith(`${cookieName}=`));
      expect(cookie).to.include('HttpOnly').and.include('SameSite=Lax');
      expect(cookie.includes('; Secure')).to.equal(isProd);
      expect((await ask(path, { headers: { ...headers, ...cookiesOf(first) } })).json()).to.eql({ visits: 2 });
    },
  };
}

/**
 * What each built-in recipe does with no config of the app's. `routes` are controllers, or `[controller, options]` with
 * Fastify's route options. `needs` are the packages that must be installed with it.
 */
export const EFFECTS = {
  '@fastify/accepts': {
    routes: { '/accepts': (request) => request.type(['json', 'html']) },
    see: async ({ ask }) => expect((await ask('/accepts', { headers: { accept: 'text/html' } })).text).to.equal('html'),
  },
  '@fastify/bearer-auth': {
    async see({ ask }) {
      expect((await ask('/hello')).status).to.equal(200);
      for (const authorization of ['', 'Bearer ', 'Bearer wrong'])
        expect((await ask('/hello', { headers: { authorization } })).status).to.equal(401);
    },
  },
  '@fastify/compress': {
    routes: { '/long': () => LONG },
    async see({ ask }) {
      const { headers, bytes } = await ask('/long', { headers: { 'accept-encoding': 'gzip' } });
      expect(headers['content-encoding']).to.equal('gzip');
      expect(gunzipSync(bytes).toString()).to.equal(LONG);
    },
  },
  '@fastify/cookie': {
    routes: { '/a/cookie': (request, reply) => (reply.setCookie('echo', request.cookies.word), 'set') },
    async see({ ask }) {
      const { headers } = await ask('/a/cookie', { headers: { cookie: 'word=hi' } });
      expect(headers['set-cookie']).to.eql(['echo=hi; Path=/; SameSite=Lax']);
    },
  },
  '@fastify/cors': {
    async see({ ask }) {
      const headers = { origin: 'https://example.com', 'access-control-request-method': 'PUT', authorization: '' };
      const preflight = await ask('/hello', { method: 'OPTIONS', headers });
      expect(preflight.status).to.equal(204);
      expect(preflight.headers['access-control-allow-methods']).to.include('PUT');
      for (const answer of [preflight, await ask('/hello', { headers })]) {
        expect(answer.headers.vary).to.match(/origin/i);
        expect(answer.headers).not.to.have.property('access-control-allow-origin');
      }
    },
  },
  '@fastify/csrf-protection': {
    needs: ['@fastify/cookie'],
    routes: {
      '/token': (_, reply) => reply.generateCsrf(),
      '/guarded': [() => 'passed', { preHandler: 'fastify::csrfProtection' }],
    },
    async see({ ask }) {
      const token = await ask('/token');
      const send = (more) => ask('/guarded', { method: 'POST', headers: { ...cookiesOf(token), ...more } });
      expect((await send({})).status).to.equal(403);
      expect((await send({ 'csrf-token': token.text })).text).to.equal('passed');
    },
  },
  '@fastify/etag': {
    async see({ ask }) {
      const { etag } = (await ask('/hello')).headers;
      expect(etag).to.match(/^W\/"/);
      expect((await ask('/hello', { headers: { 'if-none-match': etag } })).status).to.equal(304);
    },
  },
  '@fastify/formbody': {
    routes: { '/form': ({ body, server }) => ({ ...body, by: server.hasPlugin('@fastify/formbody') }) },
    async see({ ask }) {
      const answer = await ask('/form', post('application/x-www-form-urlencoded', 'a=1&a=2'));
      expect(answer.json()).to.eql({ a: ['1', '2'], by: true });
    },
  },
  '@fastify/helmet': {
    async see({ ask, isProd }) {
      // Also on a refusal, where another plugin refuses.
      const { headers } = await ask('/hello', { headers: { authorization: '' } });
      expect(headers['x-content-type-options']).to.equal('nosniff');
      expect(headers['content-security-policy']).to.include("default-src 'self'");
      expect(headers['content-security-policy'].includes('upgrade-insecure-requests')).to.equal(isProd);
      expect('strict-transport-security' in headers).to.equal(isProd);
    },
  },
  '@fastify/jwt': {
    routes: {
      '/sign': (_, reply) => reply.jwtSign({ sub: 'ada' }),
      '/verify': ({ server, headers }) => server.jwt.verify(headers['x-token']),
    },
    async see({ ask }) {
      const { sub, iat, exp } = (await ask('/verify', { headers: { 'x-token': (await ask('/sign')).text } })).json();
      expect([sub, exp - iat]).to.eql(['ada', 3600]);
    },
  },
  '@fastify/multipart': {
    routes: { '/upload': async (request) => ({ size: (await (await request.file()).toBuffer()).length }) },
    async see({ ask }) {
      // Over Fastify's own limit for a body, which is the plugin's default.
      const size = 2 * 1024 * 1024;
      const body = `--b\r\ncontent-disposition: form-data; name="f"; filename="f"\r\n\r\n${'x'.repeat(size)}\r\n--b--\r\n`;
      expect((await ask('/upload', post('multipart/form-data; boundary=b', body))).json()).to.eql({ size });
    },
  },
  '@fastify/postgres': {
    routes: { '/sql': async ({ server }) => (await server.pg.query('select 6 * 7 as answer')).rows[0] },
    see: async ({ ask }) => expect((await ask('/sql')).json()).to.eql({ answer: 42 }),
  },
  '@fastify/rate-limit': {
    routes: { '/once': [() => 'first', { config: { rateLimit: { max: 1 } } }] },
    async see({ ask }) {
      expect((await ask('/hello')).headers['x-ratelimit-limit']).to.equal('1000');
      expect([(await ask('/once')).status, (await ask('/once')).status]).to.eql([200, 429]);
    },
  },
  '@fastify/redis': {
    routes: { '/redis': async ({ server }) => (await server.redis.set('word', 'kept'), server.redis.get('word')) },
    see: async ({ ask }) => expect((await ask('/redis')).text).to.equal('kept'),
  },
  '@fastify/request-context': {
    routes: {
      '/context': async ({ server, query }) => {
        server.requestContext.set('id', query.id);
        await new Promise((resolve) => setTimeout(resolve, 10));
        return server.requestContext.get('id');
      },
    },
    async see({ ask }) {
      const answers = await Promise.all(['a', 'b'].map((id) => ask(`/context?id=${id}`)));
      expect(answers.map(({ text }) => text)).to.eql(['a', 'b']);
    },
  },
  '@fastify/secure-session': sessionEffect('/secure-session', 'session', (request) =>
    request.server.hasPlugin('@fastify/session') ? request.secureSession : request.session,
  ),
  '@fastify/sensible': {
    routes: { '/gone': (_, reply) => reply.gone() },
    see: async ({ ask }) => expect((await ask('/gone')).status).to.equal(410),
  },
  '@fastify/session': {
    needs: ['@fastify/cookie'],
    ...sessionEffect('/session', 'sessionId', ({ session }) => session),
  },
  '@fastify/static': {
    async see({ ask, app }) {
      expect((await ask('/file.txt')).status).to.equal(404);
      app.write({ 'public/file.txt': LONG, 'public/.hidden': 'secret' });
      expect((await ask('/file.txt')).text).to.equal(LONG);
      expect((await ask('/.hidden')).status).to.equal(404);
      expect((await ask('/hello')).text).to.equal('Hello');
    },
  },
  '@fastify/swagger': {
    routes: { '/openapi': ({ server }) => server.swagger() },
    async see({ ask }) {
      const { openapi, paths } = (await ask('/openapi')).json();
      expect(openapi).to.match(/^3\./);
      expect(paths).to.have.property('/hello');
    },
  },
  '@fastify/swagger-ui': {
    needs: ['@fastify/swagger'],
    async see({ ask, isProd }) {
      const [page, document] = [await ask('/documentation'), await ask('/documentation/json')];
      if (isProd) return expect([page.status, document.status]).to.eql([404, 404]);
      expect(page.text).to.include('swagger-ui-bundle.js');
      expect(document.json().paths).to.have.property('/hello');
    },
  },
  '@fastify/under-pressure': {
    // Last of all, since the app then refuses requests for a while.
    isLast: true,
    async see({ ask }) {
      expect((await ask('/hello')).status).to.equal(200);
      for (let tries = 0; tries < 5; tries++) {
        // The plugin takes the mean of a second, so the loop must be blocked from one of its samples to the next.
        for (let block = 0; block < 2; block++) {
          Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1200);
          await new Promise((resolve) => setTimeout(resolve, 15));
        }
        const { status, headers } = await ask('/hello');
        if (status === 503) return expect(headers['retry-after']).to.equal('10');
      }
      expect.fail('No request was refused.');
    },
  },
  '@fastify/websocket': {
    routes: {
      '/socket': [(socket) => void socket.on('message', (text) => socket.send(`${text}!`)), { websocket: true }],
    },
    async see({ url, headers }) {
      const socket = new WebSocket(`${url.replace('http', 'ws')}/socket`, { headers });
      await once(socket, 'open');
      socket.send('hi');
      expect(String(await once(socket, 'message').then(([data]) => data))).to.equal('hi!');
      socket.send('x'.repeat(1024 * 1024 + 1));
      expect((await once(socket, 'close'))[0]).to.equal(1009);
    },
  },
  'fastify-metrics': {
    routes: { '/own-metrics': ({ server }) => server.metrics.client.register.metrics() },
    async see({ ask, isProd }) {
      await ask('/hello');
      if (isProd) expect((await ask('/metrics')).status).to.equal(404);
      const { text } = await ask(isProd ? '/own-metrics' : '/metrics');
      expect(text).to.include('http_request_duration_seconds_count{method="GET",route="/hello"');
    },
  },
};
