import { expect } from 'chai';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { WebSocket } from 'ws';
import { startPostgres } from '../../helpers/postgres.js';
import { makeProject } from '../../helpers/project.js';
import { makeRedis } from '../../helpers/redis.js';
import { cleanUp, later, post, serve } from '../support.js';

/** All the code that the apps have: controllers, and checks that are an app's own. */
const CODE = `
export const hello = () => 'hello '.repeat(400);
export const echo = ({ body }) => body;
export const validate = async (name, password) => { if (password !== 'open') throw new Error('Wrong password'); };
export const hasKey = async ({ headers }) => { if (headers['x-key'] !== 'k') throw new Error('No key'); };
export const resolvers = { Query: { add: (_, { x, y }) => x + y } };
export const stamp = (request, response, next) => (response.setHeader('x-stamp', request.originalUrl), next());
export const page = ({ params }, reply) => reply.view('page.ejs', params);
export const token = (_, reply) => reply.generateCsrf();
export const chat = (socket, { params }) => socket.on('message', (text) => socket.send(params.room + text));
export const cookie = ({ cookies }, reply) => reply.setCookie('seen', 'yes').send(cookies);
export const visits = ({ session }) => (session.set('n', (session.get('n') ?? 0) + 1), { n: session.get('n') });
export const sign = (_, reply) => reply.jwtSign({ name: 'ada' });
export const verify = (request) => request.jwtVerify();
export const user = ({ user }) => user.name;
export const upload = async (request) => String(await (await request.file()).toBuffer());
export const gone = ({ server }) => { throw server.httpErrors.gone('Sold out'); };
export const sql = async ({ pg }) => (await pg.query('select 6 * 7 as n')).rows[0];
export const count = async ({ server }) => ({ n: await server.redis.incr('n') });
export class Doorman {
  static tags = [{ name: 'kernel.event_listener', event: 'kernel.request', method: 'check' }];
  check(event) { if (event.request.params.room === 'closed') event.setResponse(new Response('', { status: 403 })); }
}`;

const route = (name, more = '', path = `/${name}`) =>
  `${name}: { path: '${path}', controller: ./code.js#${name}, ${more} }\n`;
const hello = (fastify = '') => route('hello', `methods: GET, fastify: { ${fastify} }`);
const headers = (given) => ({ headers: given });
const basic = (password) => headers({ authorization: `Basic ${btoa(`ada:${password}`)}` });
const cookiesOf = (answer) => answer.headers['set-cookie'].map((each) => each.split(';')[0]).join('; ');
const form = post('application/x-www-form-urlencoded', 'a=1&b=%20');
const POSTS = route(
  'echo',
  'methods: POST, fastify: { schema: { body: { type: object, required: [title] } } }',
  '/posts/{id}',
);
const stopLast = [];
const SECRET = 'a secret of at least thirty-two characters';

async function countsVisits({ ask }) {
  const cookie = cookiesOf(await ask('/visits'));
  expect((await ask('/visits', headers({ cookie }))).json()).to.eql({ n: 2 });
}

/** By package: `before` and `after` are further packages in the manifest, and `start` gives config for a server. */
const PLUGINS = {
  '@fastify/view': {
    config: "view: { engine: { ejs: !import ejs }, root: '%kernel.project_dir%' }",
    routing: route('page', '', '/page/{name}'),
    check: async ({ text }) => expect(await text('/page/%3Cb%3E')).to.equal('<p>&lt;b&gt;</p>'),
  },
  mercurius: {
    config: "mercurius: { schema: 'type Query { add(x: Int, y: Int): Int }', resolvers: !import ./code.js#resolvers }",
    async check({ ask }) {
      const answer = await ask('/graphql', post('application/json', '{"query":"{ add(x: 2, y: 3) }"}'));
      expect(answer.json()).to.eql({ data: { add: 5 } });
    },
  },
  '@fastify/basic-auth': {
    config: 'basic_auth: { validate: !import ./code.js#validate, authenticate: true }',
    routing: "admin: { resource: admin.yml, prefix: /admin, fastify: { onRequest: 'fastify::basicAuth' } }",
    async check({ ask }) {
      const refused = await ask('/admin/hello', basic('wrong'));
      expect([refused.status, refused.headers['www-authenticate']?.slice(0, 5)]).to.eql([401, 'Basic']);
      expect((await ask('/admin/hello', { method: 'HEAD' })).status).to.equal(401);
      expect((await ask('/admin/hello', basic('open'))).status).to.equal(200);
    },
  },
  '@fastify/auth': {
    after: ['@fastify/basic-auth'],
    config: 'basic_auth: { validate: !import ./code.js#validate }',
    routing: hello(
      "preHandler: { factory: 'fastify::auth', arguments: [[!import ./code.js#hasKey, !service fastify::basicAuth]] }",
    ),
    async check({ ask }) {
      const answers = [
        await ask('/hello'),
        await ask('/hello', basic('open')),
        await ask('/hello', headers({ 'x-key': 'k' })),
      ];
      expect(answers.map(({ status }) => status)).to.eql([401, 200, 200]);
    },
  },
  '@fastify/csrf-protection': {
    before: ['@fastify/cookie'],
    routing: route('token') + route('echo', "methods: POST, fastify: { preValidation: 'fastify::csrfProtection' }"),
    async check({ ask }) {
      const given = await ask('/token');
      const sending = (body) => ask('/echo', { ...form, headers: { ...form.headers, cookie: cookiesOf(given) }, body });
      expect((await sending('a=1')).json()).to.include({ statusCode: 403, message: 'Invalid csrf token' });
      expect((await sending(`a=1&_csrf=${given.text}`)).json()).to.include({ a: '1' });
    },
  },
  '@fastify/websocket': {
    after: ['@fastify/static'],
    config: "static: { root: '%kernel.project_dir%/public' }\nservices: { doorman: { class: ./code.js#Doorman } }",
    routing: route('chat', 'fastify: { websocket: true }', '/chat/{room}'),
    async check({ url, ask }) {
      const open = (room) => new WebSocket(`${url.replace('http', 'ws')}/chat/${room}`);
      const socket = open('lobby');
      await once(socket, 'open');
      socket.send('!');
      expect(String(await once(socket, 'message').then(([text]) => text))).to.equal('lobby!');
      expect((await once(open('closed'), 'error'))[0].message).to.include('403');
      expect([(await ask('/chat/lobby')).status, (await ask('/chat/lobby', { method: 'POST' })).status]).to.eql([
        404, 404,
      ]);
    },
  },
  '@fastify/middie': {
    config: 'middie: { use: [[/hello, !import ./code.js#stamp]] }',
    routing: hello() + route('echo'),
    async check({ ask }) {
      const stamps = [await ask('/hello?a'), await ask('/echo')].map((each) => each.headers['x-stamp']);
      expect(stamps).to.eql(['/hello?a', undefined]);
    },
  },
  '@fastify/swagger': {
    config: 'swagger: { openapi: {} }',
    routing: hello() + POSTS,
    async check({ kernel }) {
      const { paths } = kernel.container.get('fastify').swagger();
      expect(Object.entries(paths).map(([path, methods]) => `${Object.keys(methods)} ${path}`)).to.eql([
        'get /hello',
        'post /posts/{id}',
      ]);
      expect(paths['/posts/{id}'].post.requestBody.content['application/json'].schema.required).to.eql(['title']);
    },
  },
  '@fastify/swagger-ui': {
    after: ['@fastify/swagger'],
    routing: POSTS + route('hello', 'methods: GET', '/{rest<.+>}'),
    async check({ ask, text }) {
      expect(await text('/documentation')).to.include('Swagger UI');
      expect((await ask('/documentation/static/swagger-ui.css')).headers['content-type']).to.include('text/css');
      expect((await ask('/documentation/json')).json().paths).to.have.keys('/posts/{id}', '/{rest}');
    },
  },
  'fastify-metrics': {
    before: ['@fastify/static'],
    config:
      "static: { root: '%kernel.project_dir%/public' }\nfastify_metrics: { clearRegisterOnInit: true, defaultMetrics: { enabled: false } }",
    routing: route('hello', 'methods: GET', '/hello/{name}'),
    async check({ text }) {
      for (const name of ['a', 'b']) await text(`/hello/${name}`);
      expect(await text('/metrics')).to.include('seconds_count{method="GET",route="/hello/:name",status_code="200"} 2');
    },
  },
  '@fastify/http-proxy': {
    async start() {
      const upstream = createServer((request, response) => request.pipe(response)).listen(0, '127.0.0.1');
      later(() => upstream.close().closeAllConnections());
      await once(upstream, 'listening');
      return `http_proxy: { prefix: /far, upstream: 'http://127.0.0.1:${upstream.address().port}' }`;
    },
    routing: route('echo'),
    async check({ text }) {
      expect([await text('/far/x', form), await text('/echo', form)]).to.eql([form.body, '{"a":"1","b":" "}']);
    },
  },
  '@fastify/cors': {
    config: "cors: { origin: 'https://ui.test' }",
    routing: hello() + route('echo', 'methods: GET, fastify: { config: { cors: false } }'),
    async check({ ask }) {
      const asking = { origin: 'https://ui.test', 'access-control-request-method': 'GET' };
      const answers = [
        await ask('/hello', { method: 'OPTIONS', headers: asking }),
        await ask('/hello', headers(asking)),
        await ask('/echo', headers(asking)),
      ];
      expect(answers.map((each) => each.headers['access-control-allow-origin'])).to.eql([
        asking.origin,
        asking.origin,
        undefined,
      ]);
    },
  },
  '@fastify/helmet': {
    routing: hello() + route('echo', 'fastify: { helmet: false }'),
    async check({ ask }) {
      const answers = [await ask('/hello'), await ask('/echo')];
      expect(answers.map((each) => each.headers['x-frame-options'])).to.eql(['SAMEORIGIN', undefined]);
    },
  },
  '@fastify/rate-limit': {
    before: ['@fastify/static'],
    config: "static: { root: '%kernel.project_dir%/public' }",
    routing: hello('config: { rateLimit: { max: 1 } }') + route('echo'),
    async check({ ask }) {
      expect([(await ask('/hello')).status, (await ask('/echo')).headers['x-ratelimit-limit']]).to.eql([200, '1000']);
      expect((await ask('/hello')).json()).to.include({
        statusCode: 429,
        message: 'Rate limit exceeded, retry in 1 minute',
      });
    },
  },
  '@fastify/compress': {
    routing: hello() + route('hello', 'fastify: { compress: false }', '/plain').replace('hello', 'plain'),
    async check({ ask }) {
      const gzip = headers({ 'accept-encoding': 'gzip' });
      expect(
        [await ask('/hello', gzip), await ask('/plain', gzip)].map((each) => each.headers['content-encoding']),
      ).to.eql(['gzip', undefined]);
    },
  },
  '@fastify/cookie': {
    routing: route('cookie'),
    async check({ ask }) {
      const answer = await ask('/cookie', headers({ cookie: 'a=1' }));
      expect([answer.json(), cookiesOf(answer)]).to.eql([{ a: '1' }, 'seen=yes']);
    },
  },
  '@fastify/session': {
    after: ['@fastify/cookie'],
    config: `session: { secret: ${SECRET}, cookie: { secure: false } }`,
    routing: route('visits'),
    check: countsVisits,
  },
  '@fastify/secure-session': {
    config: `secure_session: { secret: ${SECRET}, salt: sixteen-of-these }`,
    routing: route('visits'),
    check: countsVisits,
  },
  '@fastify/jwt': {
    config: `jwt: { secret: ${SECRET} }`,
    routing: route('sign') + route('user', 'fastify: { onRequest: ./code.js#verify }'),
    async check({ ask, text }) {
      expect((await ask('/user')).json())
        .to.include({ statusCode: 401 })
        .and.have.property('message');
      expect(await text('/user', headers({ authorization: `Bearer ${await text('/sign')}` }))).to.equal('ada');
    },
  },
  '@fastify/bearer-auth': {
    config: 'bearer_auth: { keys: [k], addHook: false }',
    routing: hello("onRequest: 'fastify::verifyBearerAuth'") + route('echo'),
    async check({ ask }) {
      const answers = [
        await ask('/hello'),
        await ask('/hello', headers({ authorization: 'Bearer k' })),
        await ask('/echo'),
      ];
      expect(answers.map(({ status }) => status)).to.eql([401, 200, 200]);
    },
  },
  '@fastify/multipart': {
    routing: route('upload'),
    async check({ url }) {
      const body = new FormData();
      body.append('file', new Blob(['contents']), 'a.txt');
      expect(await (await fetch(`${url}/upload`, { method: 'POST', body })).text()).to.equal('contents');
    },
  },
  '@fastify/formbody': {
    config: 'formbody: { bodyLimit: 12 }',
    routing: route('echo'),
    async check({ ask }) {
      expect((await ask('/echo', form)).json()).to.eql({ a: '1', b: ' ' });
      expect((await ask('/echo', { ...form, body: form.body.repeat(2) })).status).to.equal(413);
    },
  },
  '@fastify/static': {
    listing: [{ name: 'PublicFiles' }, { name: 'Uploads' }],
    config:
      "public_files: { root: '%kernel.project_dir%/public' }\nuploads: { root: '%kernel.project_dir%/uploads', prefix: /up }",
    routing: hello(),
    async check({ ask, text }) {
      expect([await text('/a.txt'), await text('/up/a.txt')]).to.eql(['public', 'uploaded']);
      expect([(await ask('/hello')).status, (await ask('/b.txt')).status]).to.eql([200, 404]);
    },
  },
  '@fastify/sensible': {
    routing: route('gone'),
    check: async ({ ask }) => expect((await ask('/gone')).json()).to.include({ statusCode: 410, message: 'Sold out' }),
  },
  '@fastify/etag': {
    routing: hello(),
    async check({ ask }) {
      const { etag } = (await ask('/hello')).headers;
      expect((await ask('/hello', headers({ 'if-none-match': etag }))).status).to.equal(304);
    },
  },
  '@fastify/under-pressure': {
    config: 'under_pressure: { healthCheck: !import ./ill.js, healthCheckInterval: 60000, retryAfter: 7 }',
    routing: hello(),
    check: async ({ ask }) =>
      expect(await ask('/hello')).to.nested.include({ status: 503, 'headers.retry-after': '7' }),
  },
  '@fastify/postgres': {
    async start() {
      const server = await startPostgres();
      // The pool closes its connections a moment after the app has.
      stopLast.push(server.stop);
      return `postgres: { connectionString: '${server.url().replaceAll('%', '%%')}' }`;
    },
    routing: route('sql', 'fastify: { pg: { transact: true } }'),
    check: async ({ text }) => expect(await text('/sql')).to.equal('{"n":42}'),
  },
  '@fastify/redis': {
    after: ['@fastify/rate-limit'],
    async start() {
      const server = await makeRedis();
      await server.start();
      later(server.stop);
      return `redis: { url: '${server.url.replaceAll('%', '%%')}' }\nrate_limit: { redis: !service fastify::redis }`;
    },
    routing: route('count'),
    async check({ text, kernel }) {
      expect([await text('/count'), await text('/count')]).to.eql(['{"n":1}', '{"n":2}']);
      expect(await kernel.container.get('fastify').redis.keys('*rate-limit*')).to.have.length(1);
    },
  },
};

describe('the popular Fastify plugins, from the manifest and YAML', () => {
  afterEach(cleanUp);
  after(() => Promise.all(stopLast.map((stop) => stop())));

  for (const [
    name,
    { before = [], after = [], listing = '', config = '', start, routing = '', check },
  ] of Object.entries(PLUGINS)) {
    it(name, async () => {
      const names = [...before, name, ...after];
      const project = makeProject({
        'autoload.json': { bundles: Object.fromEntries(names.map((each) => [each, each === name ? listing : ''])) },
        'config/config.yml': (await start?.()) ?? config,
        'config/routing.yml': routing,
        'config/admin.yml': hello(),
        'code.js': CODE,
        'ill.js': 'export default async () => false;',
        'page.ejs': '<p><%= name %></p>',
        'public/a.txt': 'public',
        'uploads/a.txt': 'uploaded',
      }).linkBundleboot(...names, 'ejs');
      project.editPackageJson((json) => (json.dependencies = Object.fromEntries(names.map((each) => [each, '*']))));
      const app = await serve({ project, environment: 'prod' });
      await check(app);
      expect(app.kernel.warnings).to.eql([]);
    });
  }
});
