import { expect } from 'chai';
import { BundlesAutoloader } from '../../src/index.js';
import { expectError, makeProject } from '../helpers/project.js';

const ROUTES = `
post: { path: '/posts/{id<\\d+>}', methods: GET, defaults: { page: 1 }, controller: ./c.js#show }
slug: { path: '/posts/{slug}', controller: './c.js#Posts::count' }
again: { path: /again, controller: './c.js#Posts::count' }
static: { path: /static, controller: './c.js#Needy::make' }
handler: { path: /handler, controller: ./c.js#Posts }
bundle: { path: /bundle, controller: 'BlogBundle:Post:show' }
tenant: { path: /home, host: '{tenant}.example.com', schemes: https }
guarded: { path: /admin, methods: POST, condition: 'false' }
open: { path: /admin }
service: { path: /service, controller: 'blog.posts::show' }
slashed: { path: /slashed, controller: 'blog/posts::show' }
needy: { path: /needy, controller: './c.js#Needy::show' }
typo: { path: /typo, controller: './c.js#Posts::cuont' }
gone: { path: /gone, controller: ./gone.js }
hooked: { path: /hooked, fastify: { preHandler: ./c.js#show } }
described: { path: /described, fastify: { schema: { summary: Open } } }
area: { resource: area.yml, prefix: /area, fastify: { onRequest: 'fastify::basicAuth' } }
`;

describe('getRouter()', () => {
  let router, load;

  before(async () => {
    const app = makeProject({
      'config/routing.yml': ROUTES,
      'config/area.yml': 'inner: { path: /inner }',
      'config/config.yml': 'services: { blog/posts: { class: ./c.js#Posts } }',
      'c.js': `
        export const show = (word) => 'shown ' + word;
        export class Posts { #calls = 0; count() { return ++this.#calls; } handle() { return 'handled'; } }
        export class Needy { static inject = ['router']; static make() { return this.name; } show() {} }`,
    }).install('blog', {
      manifest: { bundles: { BlogBundle: {} } },
      files: {
        'index.js': "export class BlogBundle {} export class PostController { showAction() { return 'action'; } }",
      },
    });
    const autoloader = new BundlesAutoloader(app.dir, 'dev');
    router = await autoloader.getRouter();
    expect(await autoloader.getRouter()).to.equal(router);
    const routes = await autoloader.getRoutes();
    load = (name) => router.loadController(routes.find((route) => route.name === name));
  });

  const find = (...request) => {
    const found = router.match(...request);
    return found && [found.route.name, found.params];
  };

  it('matches in order, by method, from a path or a URL', () => {
    for (const url of ['/posts/7', '/posts/7?a=/b#c', 'http://x:8/posts/7#top', new URL('https://u:p@x/posts/7?a')]) {
      expect(find('get', url)).to.eql(['post', { page: 1, id: '7' }]);
    }
    expect(find('HEAD', '/posts/7')[0]).to.equal('post');
    expect(find('PUT', '/posts/7')).to.eql(['slug', { slug: '7' }]);
    expect(find('GET', '/posts/caf%C3%A9')).to.eql(['slug', { slug: 'café' }]);
    for (const url of ['/none', '/again/', '/posts/%E0', '', '*', '//x/again'])
      expect(find('GET', url), url).to.equal(undefined);
  });

  it('takes no route for another host or scheme, and asks for the URL to tell', async () => {
    expect(find('GET', 'https://acme.example.com:8443/home')).to.eql(['tenant', { tenant: 'acme' }]);
    expect(find('GET', 'http://acme.example.com/home')).to.equal(undefined);
    expect(find('GET', 'https://acme.example.com@other.test/home')).to.equal(undefined);
    await expectError(() => find('GET', '/home'), 'INVALID_ARGUMENT', '"tenant"', 'whole URL');
  });

  it('never takes a route with a condition for one without', async () => {
    await expectError(() => find('POST', '/admin'), 'NEEDS_KERNEL', 'config/routing.yml:9', '"guarded"', 'a condition');
    expect(find('GET', '/admin')[0]).to.equal('open');
  });

  it("never takes a route with hooks, its own or its import's, for one without", async () => {
    for (const path of ['/hooked', '/area/inner']) await expectError(() => find('GET', path), 'NEEDS_KERNEL', 'hooks');
    expect(router.match('GET', '/described').route.fastify).to.eql({ schema: { summary: 'Open' } });
  });

  it('generates URLs', async () => {
    expect(router.generate('post', { id: 7, q: 'a b' })).to.match(/^\/posts\/7\?q=a(\+|%20)b$/);
    expect(router.generate('tenant', { tenant: 'acme' })).to.equal('https://acme.example.com/home');
    await expectError(() => router.generate('psot'), 'ROUTE_NOT_FOUND', 'Did you mean "post"?');
  });

  it('loads the controllers that need no container, and makes a class once', async () => {
    const results = [];
    for (const name of ['post', 'slug', 'again', 'static', 'handler', 'bundle']) results.push((await load(name))('x'));
    expect(results).to.eql(['shown x', 1, 2, 'Needy', 'handled', 'action']);
  });

  it('says why it cannot load another', async () => {
    await expectError(load('service'), 'NEEDS_KERNEL', 'the service "blog.posts"');
    await expectError(load('slashed'), 'NEEDS_KERNEL', 'the service "blog/posts"');
    await expectError(load('needy'), 'NEEDS_KERNEL', 'Needy, takes services');
    await expectError(load('typo'), 'INVALID_CONTROLLER', 'config/routing.yml:14', 'no method "cuont"');
    await expectError(load('gone'), 'INVALID_CONTROLLER', 'gone.js');
    await expectError(load('open'), 'INVALID_CONTROLLER', 'has none');
  });
});
