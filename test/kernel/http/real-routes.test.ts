import compress from '@fastify/compress';
import rateLimit from '@fastify/rate-limit';
import serveStatic from '@fastify/static';
import { expect } from 'chai';
import express from 'express';
import { once } from 'node:events';
import { join } from 'node:path';
import { HttpError } from '../../../src/kernel/index.js';
import { expectError, makeProject } from '../../helpers/project.js';
import { cleanUp, later, makeKernel, post, send, serve } from '../support.js';

const titled = { body: { type: 'object', required: ['title'] } };
const deny = async (_, reply) => reply.code(401).send('denied');
const noting = (word) => async (request) => void (request.raw.trail ??= []).push(word);
const configured = (plugin, options) => async (app) => void (await app.register(plugin, options));
const failing = (statusCode) => Object.assign(new Error('the reason'), { statusCode });

describe("the kernel's routes in Fastify", () => {
  afterEach(cleanUp);

  it('shows each to plugins, with its methods and its URL', async () => {
    const seen = [];
    const { ask } = await serve({
      bundles: [{ boot: (container) => void container.get('fastify').addHook('onRoute', (route) => seen.push(route)) }],
      configureRoutes(routes) {
        const describe = ({ routeOptions: { url, config }, raw, query }) => [url, config._route, raw.url, query.a];
        routes.add('post', '/posts/{id<\\d+>}/{page?1}', describe, { methods: 'GET' });
        routes.add('verb', '/{name}.{format}:run', describe, { methods: 'POST|PUT' });
      },
    });
    expect(seen.slice(0, -1).map(({ method, url }) => `${method} ${url}`)).to.eql([
      'GET /posts/:id/:page',
      'HEAD /posts/:id/:page',
      'PUT,POST /:name.:format::run',
    ]);
    expect((await ask('/posts/7?a=b')).json()).to.eql(['/posts/:id/:page', 'post', '/posts/7?a=b', 'b']);
    expect((await ask('/posts/7', { method: 'POST' })).headers.allow).to.equal('GET, HEAD');
  });

  it('checks, limits and serializes by options, also where a condition waits for the body', async () => {
    const schema = { ...titled, response: { 200: { type: 'object', properties: { title: { type: 'string' } } } } };
    const { ask, text } = await serve({
      environment: 'prod',
      bundles: [configured(rateLimit, { max: 100 })],
      configureRoutes(routes) {
        const fastify = { schema, bodyLimit: 40, config: { rateLimit: { max: 3 } } };
        routes.add('now', '/now', ({ body }) => body, { methods: 'POST', fastify });
        routes.add('late', '/late', ({ body }) => body, {
          methods: 'POST',
          fastify,
          condition: "request.body['k'] == 1",
        });
        routes.add('other', '/late', () => 'other', { fastify: { onRequest: deny } });
      },
    });
    for (const path of ['/now', '/late']) {
      const sending = (more) => ask(path, post('application/json', JSON.stringify({ k: 1, ...more })));
      expect((await sending({ title: 7 })).text).to.equal('{"title":"7"}');
      expect((await sending({})).json()).to.include({
        statusCode: 400,
        message: "body must have required property 'title'",
      });
      expect((await sending({ title: 'x'.repeat(40) })).json())
        .to.have.keys('statusCode', 'error')
        .and.include({ statusCode: 413 });
      expect((await sending({ title: '' })).json().message).to.include('Rate limit exceeded');
    }
    expect(await text('/late', post('application/json', '{}'))).to.equal('denied');
  });

  it('keeps rate-limit and compress on behind a static folder at the root, whose files come first', async () => {
    const project = makeProject({ 'public/logo.txt': 'file', 'public/docs/a.txt': '' });
    const { ask, text } = await serve({
      project,
      bundles: [serveStatic, rateLimit, compress],
      configureContainer: (_, loader) => loader.configure('fastify_static', { root: join(project.dir, 'public') }),
      configureRoutes: (routes) => routes.add('page', '/{slug?}', ({ routeOptions }) => routeOptions.url.repeat(400)),
    });
    expect(await text('/logo.txt')).to.equal('file');
    for (const [n, path] of ['/', '/about', '/docs'].entries()) {
      const { headers } = await ask(path, { headers: { 'accept-encoding': 'gzip' } });
      expect(headers, path).to.include({ 'content-encoding': 'gzip', 'x-ratelimit-remaining': String(999 - n) });
    }
  });

  it("leaves a host's odd URLs to the host, beside @fastify/static at the root", async () => {
    const project = makeProject({ 'public/logo.txt': 'file' });
    const kernel = makeKernel({
      project,
      bundles: [serveStatic],
      configureContainer: (_, loader) => loader.configure('fastify_static', { root: join(project.dir, 'public') }),
      configureRoutes: (routes) => routes.add('page', '/page', () => 'kernel'),
    });
    const host = express()
      .use(kernel.middleware(), (_, response) => response.send('host'))
      .listen(0, '127.0.0.1');
    later(() => host.close());
    await once(host, 'listening');
    const text = async (path) => (await send(`http://127.0.0.1:${host.address().port}`, path)).text;
    expect([await text('/logo.txt'), await text('/page')]).to.eql(['file', 'kernel']);
    for (const path of ['/none', '/archive/https://a.test/', '//a', '/a/./b', '/a/../b']) {
      expect(await text(path), path).to.equal('host');
    }
  });

  it('names the route whose schema is invalid', async () => {
    const wrong = { type: 'text' };
    for (const schema of [{ querystring: wrong }, { response: { 200: wrong } }]) {
      for (const methods of [[], ['POST']]) {
        const kernel = makeKernel({
          configureRoutes(routes) {
            routes.add('sound', '/a/{id}', () => '', { methods: 'PUT', fastify: { schema: titled } });
            routes.add('faulty', '/a/{id}', () => '', { methods, fastify: { schema } });
          },
        });
        await expectError(kernel.boot(), 'INVALID_ROUTE', 'schema of the route "faulty": schema is invalid');
      }
    }
  });

  it("lets a plugin's route come first, and a hook hide its route", async () => {
    const own = async (app) => {
      app.get('/own/:id', async () => 'plugin');
      app.get('/v', { constraints: { version: '1.0.0' } }, async () => 'version');
    };
    const { ask, text } = await serve({
      bundles: [own],
      configureRoutes(routes) {
        routes.add('hidden', '/hidden', () => 'seen', { fastify: { onRequest: (_, reply) => reply.callNotFound() } });
        routes.add('all', '/{rest<.*>}', () => 'kernel', { fastify: { onRequest: deny } });
      },
    });
    const versioned = { headers: { 'accept-version': '1.x' } };
    const texts = [await text('/own/1'), await text('/v', versioned), await text('/v'), await text('/w', versioned)];
    expect(texts).to.eql(['plugin', 'version', 'denied', 'denied']);
    expect((await ask('/hidden')).status).to.equal(404);
  });

  it("runs a class's hooks before its methods'", async () => {
    class Admin {
      check = noting('pair');
      show({ raw, routeOptions }) {
        return [raw.trail, routeOptions.config.role];
      }
    }
    Admin.tags = [
      { name: 'kernel.route', path: '/admin', fastify: { onRequest: noting('class'), config: { role: 'a' } } },
      { name: 'kernel.route', method: 'show', fastify: { onRequest: [Admin, 'check'], config: { role: 'b' } } },
    ];
    const { ask } = await serve({
      configureRoutes: (routes) => routes.import(Admin, { fastify: { onRequest: [noting('import')] } }),
    });
    expect((await ask('/admin')).json()).to.eql([['import', 'class', 'pair'], 'b']);
  });

  it('resolves hooks and references from the package that wrote them', async () => {
    const hook = (word) => `export const guard = async (request) => void (request.raw.trail ??= []).push('${word}');
      export const show = ({ raw, routeOptions }) => ['${word}', raw.trail, routeOptions.config.word];
      export const word = '${word}';
      export const make = (first, second) => async (request) => void request.raw.trail.push(first + second);`;
    const shipped = (word, routing, options = '') => ({
      manifest: { bundles: { './index.js': options } },
      files: { 'index.js': 'export default {}', 'code.js': hook(word), 'Resources/config/routing.yml': routing },
    });
    const project = makeProject({
      'code.js': hook('app'),
      'config/routing.yml': `
bundles: { resource: ., type: bootstrap, fastify: { onRequest: ./code.js#guard } }
post: { fastify: { preHandler: { factory: ./code.js#make, arguments: [!import ./code.js#word, !service kernel::environment] } } }`,
    })
      .install(
        'blog',
        shipped(
          'blog',
          'post: { path: /post, controller: ./code.js#show, fastify: { onRequest: ./code.js#guard, config: { word: !import ./code.js#word } } }',
        ),
      )
      .install('theme', shipped('theme', 'post: { controller: ./code.js#show }', { overrides: 'BlogBundle' }));
    const { ask } = await serve({ project });
    expect((await ask('/post')).json()).to.eql(['theme', ['app', 'blog', 'apptest'], 'blog']);
  });

  it('refuses or warns of options that cannot work', async () => {
    const boot = (options) => makeKernel({ configureRoutes: (routes) => routes.add('r', '/', () => '', options) });
    await expectError(boot({ fastify: { schema: titled } }).boot(), 'INVALID_ROUTE', 'only "methods" that have a body');
    await expectError(boot({ fastify: { websocket: true } }).boot(), 'INVALID_ROUTE', '@fastify/websocket');
    await expectError(
      boot({ fastify: { onRequest: 'fastify::basicAuth' } }).boot(),
      'INVALID_CONTROLLER',
      'onRequest hook "fastify::basicAuth"',
    );
    await expectError(boot({ fastify: { onRequest: [undefined] } }).boot(), 'INVALID_CONTROLLER', 'no function');
    for (const key of ['prehandler', 'pre_handler', 'preHandlers']) {
      await expectError(boot({ fastify: { [key]: deny } }).boot(), 'INVALID_ROUTE', 'Did you mean "preHandler"?');
    }
    const kernel = boot({ options: { schema: {}, utf8: true }, fastify: { bodylimit: 9, compress: false } });
    await kernel.boot();
    expect(kernel.warnings).to.have.length(2);
    expect(kernel.warnings.join()).to.include('Move it to "fastify.schema"').and.include('Did you mean "bodyLimit"?');
  });

  it("shows a plugin's 4xx and an exposed error in prod, and nothing else", async () => {
    const thrower = (error) => () => Promise.reject(error);
    const plugin = async (app) => {
      app.decorate('refuse', thrower(failing(403)));
      app.get('/plugin-500', thrower(failing(500)));
    };
    const cases = {
      exposed: [thrower(new HttpError(409, 'the reason', { expose: true })), {}, 'the reason'],
      decorator: [() => '', { onRequest: [noting(''), 'fastify::refuse'] }, 'the reason'],
      passedOn: [thrower(Object.assign(failing(401), { code: 'FST_JWT_BAD_REQUEST' })), {}, 'the reason'],
      private: [thrower(new HttpError(409, 'the reason')), {}],
      controller: [thrower(failing(400)), {}],
      hook: [() => '', { preHandler: thrower(failing(400)) }],
      sent: [() => '', { onRequest: (_, reply) => void reply.send(failing(400)) }],
      encoded: [(_, reply) => (reply.header('content-encoding', 'gzip'), Promise.reject(failing(500))), {}],
    };
    const { ask } = await serve({
      environment: 'prod',
      bundles: [plugin],
      configureRoutes(routes) {
        for (const [name, [controller, fastify]] of Object.entries(cases))
          routes.add(name, `/${name}`, controller, { fastify });
      },
    });
    for (const name of [...Object.keys(cases), 'plugin-500', 'none']) {
      const { json, headers } = await ask(`/${name}`);
      expect([json().message, json().stack, headers['content-encoding']], name).to.eql([
        cases[name]?.[2],
        undefined,
        undefined,
      ]);
    }
  });
});
