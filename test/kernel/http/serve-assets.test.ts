import { once } from 'node:events';
import { symlinkSync } from 'node:fs';
import { expect } from 'chai';
import express from 'express';
import fastify from 'fastify';
import { installBundle } from '../../helpers/booting.js';
import { expectError, makeProject } from '../../helpers/project.js';
import { cleanUp, later, makeKernel, send, serve } from '../support.js';

const PUBLIC = 'node_modules/blog/Resources/public';
const CSS = '/bundles/blog/blog.css';

function site(files = {}) {
  const app = installBundle(makeProject({ 'secret.txt': 'secret', ...files }), 'blog');
  const shipped = { 'blog.css': 'shipped', 'digits.txt': '0123456789', "a b/it's (100%) é#?.txt": 'odd' };
  app.write({ ...shipped, '.env': 'secret', '.git/config': 'secret', '../private.txt': 'secret' }, PUBLIC);
  const theme = { 'Resources/overrides/BlogBundle/public/blog.css': 'themed' };
  return installBundle(app, 'theme', { bundle: { overrides: 'BlogBundle' }, files: theme }).write({
    'config/routing.yml': '',
  });
}

const catchAll = (routes) => routes.add('all', '/{rest}', () => 'page', { requirements: { rest: '.*' } });

describe('assets', () => {
  afterEach(cleanUp);

  it('are served with the overrides, ahead of a catch-all route and only where the file exists', async () => {
    const { ask, text } = await serve({ project: site(), configureRoutes: catchAll });
    const { status, headers, text: body } = await ask(CSS);
    expect([status, body, headers['content-type']]).to.eql([200, 'themed', 'text/css; charset=utf-8']);
    for (const path of ['/bundles/blog/gone.css', '/bundles/blog/a%20b', '/bundles/blog/', '/bundles/shop/blog.css']) {
      expect(await text(path), path).to.equal('page');
    }
    expect(await text(CSS, { method: 'POST' })).to.equal('page');
  });

  it("come before a plugin's wildcard, and after its hooks", async () => {
    const plugin = async (app) => {
      app.addHook('onRequest', async (_, reply) => void reply.header('x-seen', 'yes'));
      app.get('/*', () => 'wildcard');
    };
    const { ask, text } = await serve({ project: site(), bundles: [plugin] });
    expect(await ask(CSS)).to.nested.include({ text: 'themed', 'headers.x-seen': 'yes' });
    expect(await text('/bundles/blog/gone.css')).to.equal('wildcard');
  });

  it('have ranges, validators and HEAD', async () => {
    const { ask } = await serve({ project: site() });
    const path = '/bundles/blog/digits.txt';
    expect(await ask(path, { headers: { range: 'bytes=2-4' } })).to.include({ status: 206, text: '234' });
    expect(await ask(path, { headers: { range: 'bytes=20-' } })).to.include({ status: 416 });
    const head = await ask(path, { method: 'HEAD' });
    expect([head.status, head.text, head.headers['content-length']]).to.eql([200, '', '10']);
    expect(await ask(path, { headers: { 'if-none-match': head.headers.etag } })).to.include({ status: 304, text: '' });
  });

  it('are cached for good only under the hash of their content', async () => {
    const project = site();
    const { kernel, ask, text } = await serve({ project });
    const cachingOf = async (path) => (await ask(path)).headers['cache-control'];
    const first = kernel.router.asset('@BlogBundle/blog.css');
    expect(first).to.match(/^\/bundles\/blog\/blog\.css\?v=\w{16}$/);
    expect(await cachingOf(first)).to.equal('public, max-age=31536000, immutable');
    project.write({ 'Resources/overrides/BlogBundle/public/blog.css': 'mine' });
    const second = kernel.router.asset('@BlogBundle/blog.css');
    expect([await text(second), await cachingOf(second)]).to.eql(['mine', 'public, max-age=31536000, immutable']);
    for (const path of [first, CSS]) expect(await cachingOf(path)).to.equal('public, max-age=0');
    const odd = kernel.router.asset("@BlogBundle/a b/it's (100%) é#?.txt");
    expect([/^[\w/%.?=]+$/.test(odd), await text(odd)]).to.eql([true, 'odd']);
  });

  it('never include a dot file or anything outside the folder', async () => {
    const project = site();
    symlinkSync(project.path('secret.txt'), project.path(PUBLIC, 'out.txt'));
    symlinkSync(project.path(PUBLIC, '.env'), project.path(PUBLIC, 'env.txt'));
    const { kernel, ask } = await serve({ project: project.link(`${PUBLIC}/root`, project.dir) });
    const ups = ['../', '%2e%2e/', '..%2f', '..%5c', '..\\', '%252e%252e/', 'a%20b/../../'].map(
      (up) => `${up}private.txt`,
    );
    const others = ['.env', '%2eenv', '.git/config', 'out.txt', 'env.txt', 'root/secret.txt', 'blog.css%00', '%'];
    for (const path of [...ups, ...others, project.path('secret.txt')]) {
      const { status, text } = await ask(`/bundles/blog/${path}`);
      expect(status, path).to.be.oneOf([400, 404]);
      expect(text, path).not.to.equal('secret');
    }
    const asset = (name) => () => kernel.router.asset(name);
    for (const name of ['@BlogBundle/.env', '@BlogBundle/../private.txt', '@!BlogBundle/blog.css', 'blog.css']) {
      await expectError(asset(name), 'INVALID_ARGUMENT');
    }
    await expectError(asset('@BlogBundle/out.txt'), 'RESOURCE_NOT_FOUND', 'a link');
    await expectError(asset('@BlogBundle/gone.css'), 'RESOURCE_NOT_FOUND', /public.gone\.css/);
  });

  it('keep their URLs when "kernel.assets" is false, and are not served', async () => {
    const project = site({ 'config/config.yml': 'kernel: { assets: false, base_url: https://example.com/news }' });
    const { kernel, ask } = await serve({ project });
    expect(kernel.router.asset('@BlogBundle/blog.css')).to.include(`/news${CSS}?v=`);
    expect((await ask(CSS)).status).to.equal(404);
  });

  it('are served through handle(), and under the prefix of a host, which keeps the rest', async () => {
    const configureRoutes = (routes) => routes.add('link', '/link', () => kernel.router.asset('@BlogBundle/blog.css'));
    const kernel = makeKernel({ project: site(), configureRoutes });
    expect(await (await kernel.handle(new Request(`http://localhost${CSS}`))).text()).to.equal('themed');
    const server = express()
      .use('/a', kernel.middleware(), (_, response) => response.send('host'))
      .listen(0, '127.0.0.1');
    later(() => server.close());
    await once(server, 'listening');
    const host = fastify()
      .register(kernel.plugin(), { prefix: '/b' })
      .setNotFoundHandler(() => 'host');
    later(() => host.close());
    const hosts = {
      '/a': `http://127.0.0.1:${server.address().port}`,
      '/b': await host.listen({ port: 0, host: '127.0.0.1' }),
    };
    for (const [prefix, url] of Object.entries(hosts)) {
      const { text: link } = await send(url, `${prefix}/link`);
      expect(link).to.include(`${prefix}${CSS}?v=`);
      expect((await send(url, link)).text).to.equal('themed');
      expect((await send(url, `${prefix}/bundles/blog/gone.css`)).text).to.equal('host');
    }
  });
});
