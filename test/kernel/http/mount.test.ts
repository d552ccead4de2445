import { once } from 'node:events';
import cors from '@fastify/cors';
import { expect } from 'chai';
import express from 'express';
import fastify from 'fastify';
import { cleanUp, later, makeKernel, post, send } from '../support.js';

function blog(plugins = []) {
  async function headerPlugin(app) {
    app.addHook('onRequest', async (_, reply) => void reply.raw.setHeader('x-kernel', 'yes'));
    app.get('/plugin', async () => 'plugin');
  }
  return makeKernel({
    bundles: [headerPlugin, ...plugins],
    configureRoutes(routes) {
      const link = async () => this.router.generate('list');
      routes.add('home', '/', link, { methods: 'GET' });
      routes.add('list', '/posts/', link, { methods: 'GET' });
      routes.add('echo', '/echo', ({ body, rawBody }) => ({
        body,
        raw: rawBody?.toString(),
        link: this.router.generate('home'),
      }));
      routes.add('beta', '/beta', () => 'beta', { condition: "request.query['on'] == '1'" });
    },
  });
}

async function listen(app) {
  const server = app.listen(0, '127.0.0.1');
  later(() => server.close());
  await once(server, 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}

const hosts = {
  Express(kernel, prefix) {
    const app = express();
    app.use((_, response, next) => (response.setHeader('x-host', 'yes'), next()));
    app.use(prefix || '/', kernel.middleware());
    app.use(express.text(), (request, response) => response.send(`host ${request.url} ${request.body}`));
    return listen(app);
  },
  Fastify(kernel, prefix) {
    const app = fastify();
    later(() => app.close());
    app.addHook('preHandler', async (_, reply) => void reply.header('x-host', 'yes'));
    app.register(kernel.plugin(), { prefix });
    const answer = async (request) => `host ${request.url} ${request.body}`;
    app.all('/*', answer).setNotFoundHandler(answer);
    return app.listen({ port: 0, host: '127.0.0.1' });
  },
};

describe('a mounted kernel', () => {
  afterEach(cleanUp);

  for (const [name, mount] of Object.entries(hosts)) {
    for (const prefix of ['', '/blog']) {
      it(`serves in ${name} ${prefix ? 'under a prefix' : 'at the root'}, and passes on the rest`, async () => {
        const url = await mount(blog(), prefix);
        const ask = (path, options) => send(url, prefix + path || '/', options);
        const home = await ask('');
        expect(home.text).to.equal(`${prefix}/posts/`);
        expect(home.headers).to.include({ 'x-host': 'yes', 'x-kernel': 'yes' });
        expect((await ask('/posts?a=1')).headers.location).to.equal(`${prefix}/posts/?a=1`);
        const echoed = await ask('/echo', post('application/json', '[ 1 ]'));
        expect(echoed.json()).to.eql({ body: [1], raw: '[ 1 ]', link: `${prefix}/` });
        expect([(await ask('/plugin')).text, (await ask('/beta?on=1')).text]).to.eql(['plugin', 'beta']);
        for (const [path, options] of [
          ['/other', post('text/plain', 'body')],
          ['/posts/', post('text/plain', 'body')],
          ['/beta', {}],
        ]) {
          const passed = await ask(path, options);
          expect(passed.text).to.equal(`host ${prefix}${path} ${options.body}`);
          expect(passed.headers).to.not.have.property('x-kernel');
        }
      });
    }

    it(`answers only its own preflights in ${name}`, async () => {
      const url = await mount(blog([cors]), '');
      const options = {
        method: 'OPTIONS',
        headers: { origin: 'https://ui.test', 'access-control-request-method': 'GET' },
      };
      expect((await send(url, '/posts/', options)).status).to.equal(204);
      expect((await send(url, '/plugin', options)).status).to.equal(204);
      expect((await send(url, '/other', options)).text).to.include('host /other');
    });
  }

  it('takes a body that Express has parsed already', async () => {
    const kernel = blog();
    const app = express();
    app.use('/lost', express.json(), express.urlencoded(), kernel.middleware());
    app.use('/kept', express.json({ verify: (request, _, bytes) => (request.rawBody = bytes) }), kernel.middleware());
    const url = await listen(app);
    const json = post('application/json', '[ 1 ]');
    expect((await send(url, '/lost/echo', json)).json()).to.eql({ body: [1], link: '/lost/' });
    expect((await send(url, '/lost/echo', post('application/x-www-form-urlencoded', 'a=1'))).json().body).to.eql({
      a: '1',
    });
    expect((await send(url, '/kept/echo', json)).json()).to.eql({ body: [1], raw: '[ 1 ]', link: '/kept/' });
  });

  it("keeps each request's own prefix, and never redirects to another host", async () => {
    const url = await listen(express().use('/:tenant', blog().middleware()));
    const texts = await Promise.all(['/a', '/b'].map(async (path) => (await send(url, path)).text));
    expect(texts).to.eql(['/a/posts/', '/b/posts/']);
    expect((await send(url, '/\\example.com/posts')).headers.location).to.equal('/%5Cexample.com/posts/');
  });

  it('hands a failed boot to Express', async () => {
    const kernel = makeKernel({ bundles: [{ boot: () => Promise.reject(new Error('down')) }] });
    // Express tells an error handler by its four parameters.
    const app = express().use(kernel.middleware(), (error, _, response, next) =>
      error ? response.send(error.code) : next(),
    );
    expect((await send(await listen(app), '/')).text).to.equal('BOOT_FAILED');
  });
});
