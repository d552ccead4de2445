import { expect } from 'chai';
import { buildRoutes } from '../../../src/autoloader/routing/build-routes.js';
import { concatTrees, treeFromDefinitions, wrapTree } from '../../../src/autoloader/routing/route-tree.js';
import { expectError } from '../../helpers/project.js';
import { makeApp } from '../../support/yaml/support.js';

const APP = 'config/routing.yml';
const BOOTSTRAP = 'bundles: { resource: ., type: bootstrap }';
const PACKAGES = { 'blog:routing.yml': 'blog: { path: /blog }', 'shop:routing.yml': 'shop: { path: / }' };

const listed = (routes) => routes.map(({ name, path }) => `${name} ${path}`);
const pathsOf = async (files, options?) => listed(await makeApp(files).routes(options));

describe('loading routes', () => {
  it("gives an app with no routing.yml the packages' routes", async () => {
    expect(await pathsOf(PACKAGES)).to.deep.equal(['blog /blog', 'shop /']);
    const own = await pathsOf({ ...PACKAGES, 'config/routing_dev.yml': 'debug: { path: /debug }' });
    expect(own).to.deep.equal(['blog /blog', 'shop /', 'debug /debug']);
    expect(await pathsOf({ ...PACKAGES, [APP]: '' })).to.deep.equal([]);
  });

  it('applies the keys of the bootstrap import, and moves a replaced route to the end', async () => {
    const keys = 'prefix: /x/, name_prefix: x_, trailing_slash_on_root: false';
    const app = `bundles: { resource: ., type: bootstrap, ${keys} }\n404: { path: /a }\nx_blog: { path: /news }`;
    expect(await pathsOf({ ...PACKAGES, [APP]: app })).to.deep.equal(['x_shop /x', '404 /a', 'x_blog /news']);
  });

  it("warns of placeholders in Express's spelling, in a prefix too, and of no other colon", async () => {
    const app = makeApp({
      [APP]: 'a: { resource: a.yml, prefix: "/:shop" }\nb: { path: "/jobs/{id}:cancel/12:30/:smile:/{c<(?:x|y)>}" }',
      'config/a.yml': 'post: { path: "/posts/:id" }',
    });
    const warnings = [];
    await app.routes({ warn: (warning) => warnings.push(warning) });
    expect(warnings).to.eql([
      'config/a.yml:1:1: Route "post": ":shop" in /:shop/posts/:id is fixed text, not a placeholder.\nFix: Write {shop} and {id}.',
    ]);
  });

  it("ignores a bootstrap import in a package's file", async () => {
    const files = { ...PACKAGES, 'cms:routing.yml': `${BOOTSTRAP}\ncms: { path: /cms }` };
    expect(await pathsOf(files)).to.deep.equal(['blog /blog', 'shop /', 'cms /cms']);
  });

  it('loads routing.yml only where routing_<env>.yml imports it', async () => {
    const importing = (name) => `${name}: { path: /${name} }\nmain: { resource: routing.yml, name_prefix: m_ }`;
    const routes = await pathsOf({
      'blog:routing.yml': 'blog: { path: /blog }',
      'blog:routing_dev.yml': importing('drafts'),
      [APP]: BOOTSTRAP,
      'config/routing_dev.yml': importing('debug'),
    });
    expect(routes).to.deep.equal(['debug /debug', 'm_drafts /drafts', 'm_m_blog /blog']);
  });

  it('reads an edited copy for its original, and names the source of each route', async () => {
    const copy = 'config/bundles/routing/dev/blog.yml';
    const routes = await makeApp({
      ...PACKAGES,
      'blog:admin.yml': 'admin: { path: /admin }',
      [copy]: 'more: { resource: admin.yml }\nblog: { path: /edited }',
      [APP]: 'a: { resource: "@BlogBundle/Resources/config/routing.yml" }\nb: { resource: "**/*.yml" }',
    }).routes();
    const blog = { package: 'blog', root: 'node_modules/blog', column: 1 };
    expect(listed(routes)).to.deep.equal(['admin /admin', 'blog /edited']);
    expect(routes.map(({ source }) => source)).to.deep.equal([
      { ...blog, file: 'node_modules/blog/Resources/config/admin.yml', line: 1 },
      { ...blog, file: copy, line: 2 },
    ]);
  });

  it('leaves out what an import excludes, and warns of a folder with no YAML', async () => {
    const route = (name) => [`config/r/${name}.yml`, `${name}: { path: /${name} }`];
    const app = makeApp({
      ...Object.fromEntries(['a', 'b', 'old/c', 'x1/d'].map(route)),
      'src/a.js': '',
      [APP]: 'all: { resource: r/, exclude: [r/b.yml, r/old, "r/x*"] }\ncode: { resource: ../src }',
    });
    expect(listed(await app.routes())).to.deep.equal(['a /a']);
    expect((await app.tree()).warnings.join()).to.include('"../src" has no YAML files');
  });

  it('fills in parameters, and writes out inline and older forms', async () => {
    const [post, old] = await makeApp({
      'config/config.yml': 'parameters: { base: blog, size: 5, langs: en|fr }',
      [APP]: `
        post:
          path: '/%base%/{id<\\d{1,3}>?1}/{!slug?}'
          host: '{lang}.example.com'
          methods: get|Post
          defaults: { size: %size% }
          requirements: { lang: '^%langs%$' }
        old: { pattern: a%20b%20c, requirements: { _method: POST, _scheme: HTTPS, n: '\\d++' }, defaults: [] }`,
    }).routes();
    expect(post).to.deep.include({
      path: '/blog/{id}/{!slug}',
      methods: ['GET', 'POST'],
      defaults: { id: '1', slug: null, size: 5 },
      requirements: { id: '\\d{1,3}', lang: 'en|fr' },
    });
    const expected = { path: '/a%20b%20c', methods: ['POST'], schemes: ['https'], requirements: { n: '\\d++' } };
    expect(old).to.deep.include(expected);
  });

  it('carries locales and aliases through an import', async () => {
    const routes = await makeApp({
      [APP]: 'site: { resource: a.yml, name_prefix: s_, prefix: { en: /en, nl: /nl }, locale: fr }',
      'config/a.yml': 'about: { path: { en: /about, nl: /over } }\ninfo: { alias: about }',
    }).routes();
    expect(listed(routes)).to.deep.equal(['s_about.en /en/about', 's_about.nl /nl/over']);
    expect(routes[1]).to.deep.include({
      aliases: ['s_info.nl'],
      defaults: { _locale: 'nl', _canonical_route: 's_about' },
    });
  });

  it('keeps __proto__ as an ordinary name', async () => {
    const [route] = await makeApp({ [APP]: '__proto__: { path: /, defaults: { __proto__: { bad: 1 } } }' }).routes();
    expect([route.name, route.defaults.bad, {}.bad]).to.deep.equal(['__proto__', undefined, undefined]);
  });

  it('refuses imports that multiply or go too deep', async () => {
    const chain = (levels, names) => {
      const text = (i) => names.map((name) => `${name}: { resource: ${i}.yml }`).join('\n');
      const links = Array.from({ length: levels }, (_, i) => [`config/${i}.yml`, text(i + 1)]);
      return makeApp({ ...Object.fromEntries(links), [APP]: text(0), [`config/${levels}.yml`]: '' }).tree();
    };
    await expectError(chain(40, ['a', 'b']), 'LIMIT_EXCEEDED', '100000 routes');
    await expectError(chain(64, ['a']), 'LIMIT_EXCEEDED', '64 levels');
  });

  for (const [text, code, ...parts] of [
    ['a:\n  path: /\n  method: GET', 'INVALID_ROUTE', `${APP}:3:3`, 'Did you mean "methods"'],
    ['a: { path: /, schema: { body: {} } }', 'INVALID_ROUTE', 'Move it to "fastify.schema"'],
    ['a: { path: /, onRequest: a::b }', 'INVALID_ROUTE', 'Move it to "fastify.onRequest"'],
    ['a: { path: /, methods: [1] }', 'INVALID_ROUTE', '"methods" must be'],
    ['a: { path: /, prefix: /b }', 'INVALID_ROUTE', '"prefix" is for imports'],
    ['a: { path: "/{b}", requirements: { b: "(" } }', 'INVALID_ROUTE', 'unterminated group'],
    ['a: { path: "/{b<[[:alpha:]]+>}" }', 'INVALID_ROUTE', 'only PHP has'],
    ['a: { path: "/{b}/{b}" }', 'INVALID_ROUTE', 'used twice'],
    ['a: { path: "/%b%" }', 'PARAMETER_NOT_FOUND', `${APP}:1:1`, 'Route "a"'],
    ['a: { alias: b }', 'INVALID_ROUTE', 'no route has that name'],
    ['a: { alias: b }\nb: { alias: a }', 'INVALID_ROUTE', 'a -> b -> a'],
    ['a: { resource: nl.yml, prefix: { en: /en } }', 'INVALID_ROUTE', 'lacks the locale "nl"'],
    ['a: { resource: routing.yml }', 'CIRCULAR_IMPORT', `${APP} -> ${APP}`],
    ['a: { resource: none.yml }', 'IMPORT_NOT_FOUND', 'config/none.yml'],
    ['a: { resource: "@NoBundle/a.xml" }', 'UNSUPPORTED_RESOURCE', 'XML resources are not supported'],
    ['a: { resource: b, type: php }', 'UNSUPPORTED_RESOURCE', 'PHP resources are not supported'],
    ['a: { resource: ., type: bootstrp }', 'UNSUPPORTED_RESOURCE', '"routeLoaders"', 'Did you mean "bootstrap"'],
  ]) {
    it(`refuses ${JSON.stringify(text)}`, async () => {
      const app = makeApp({ [APP]: text, 'config/nl.yml': 'b: { path: { nl: /b } }' });
      await expectError(app.routes(), code, `${APP}:`, 'Fix:', ...parts);
    });
  }
});

describe('routes from code', () => {
  const files = { [APP]: 'a: { path: /a }\ncms: { resource: pages, type: db, prefix: /p }\nz: { path: /z }' };

  it("puts a loader's routes in the place of its import", async () => {
    const db = async (resource, { environment }) => ({ [resource]: { path: environment } });
    expect(await pathsOf(files, { loaders: { db } })).to.deep.equal(['a /a', 'pages /p/dev', 'z /z']);
  });

  it('reports an import that has no loader, if asked to', async () => {
    const seen = [];
    expect(await pathsOf(files, { onUnexpanded: (each) => seen.push(each) })).to.deep.equal(['a /a', 'z /z']);
    expect(seen).to.have.length(1);
    expect(seen[0]).to.include({ name: 'cms', type: 'db', resource: 'pages' });
  });

  it('hands modules to the attribute loader, with the folder that they resolve from', async () => {
    const app = makeApp({ ...PACKAGES, [APP]: 'a: { resource: ../src/*.js }\nb: { resource: "@BlogBundle/c.mjs" }' });
    const calls = [];
    const attribute = (resource, { dir, root }) => (calls.push([resource, dir, root]), {});
    await app.routes({ loaders: { attribute } });
    expect(calls).to.deep.equal([
      ['../src/*.js', app.project.path('config'), '.'],
      ['./c.mjs', app.project.path('node_modules/blog'), 'node_modules/blog'],
    ]);
  });

  it('names the import whose loader fails, returns nothing or never ends', async () => {
    const using = (db) => pathsOf(files, { loaders: { db } });
    await expectError(
      using(() => Promise.reject(new Error('down'))),
      'LOAD_FAILED',
      `${APP}:2:1`,
      'down',
    );
    await expectError(
      using(() => undefined),
      'INVALID_ROUTE',
      'did not return',
    );
    await expectError(
      using(() => ({ again: { resource: '.', type: 'db' } })),
      'LIMIT_EXCEEDED',
    );
  });

  it('joins and wraps trees, and passes controllers through untouched', async () => {
    const [handler, pair] = [() => 'hi', [class {}, '%show%']];
    const treeOf = (definitions) => treeFromDefinitions(definitions, { root: '.' });
    const tree = concatTrees([
      treeOf({ a: { path: '/a', controller: handler } }),
      wrapTree(treeOf({ b: { path: '/{b}', controller: pair, requirements: { b: /\d+/ } } }), { prefix: '/x' }),
    ]);
    const [a, b] = await buildRoutes(tree, { environment: 'dev', projectDir: '.', loaders: {}, resolve: () => '' });
    expect(a.defaults._controller).to.equal(handler);
    expect(b.defaults._controller).to.equal(pair);
    expect(b).to.deep.include({ path: '/x/{b}', requirements: { b: '\\d+' } });
  });
});
