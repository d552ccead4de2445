import { expect } from 'chai';
import fc from 'fast-check';
import { RouteMatcher } from '../../../../src/autoloader/routing/urls/matcher.js';
import { PathIndex } from '../../../../src/autoloader/routing/urls/path-index.js';
import { parseTemplate } from '../../../../src/autoloader/routing/urls/template.js';
import { expectError } from '../../../helpers/project.js';
import { route, routerOf } from './support.js';

const match = (routes, path, rest = {}) => new RouteMatcher(routes).match({ method: 'GET', path, ...rest });
const paramsOf = (path, rest, url) => match([route('r', path, rest)], url).params;

describe('the route matcher', () => {
  it('takes the first match, even if a later one is more specific', () => {
    expect(match([route('any', '/blog/{slug}'), route('new', '/blog/new')], '/blog/new').route.name).to.equal('any');
  });

  it('makes trailing placeholders with defaults optional', () => {
    const defaults = { page: 1, _format: 'html', _controller: 'x' };
    expect(paramsOf('/blog/{page}.{_format}', { defaults }, '/blog')).to.eql({ page: 1, _format: 'html' });
    expect(paramsOf('/blog/{page}.{_format}', { defaults }, '/blog/2.rss')).to.eql({ page: '2', _format: 'rss' });
    expect(paramsOf('/{page}', { defaults: { page: 1 } }, '/')).to.eql({ page: 1 });
    expect(paramsOf('/{page}/edit', { defaults }, '/edit')).to.equal(undefined);
    expect(paramsOf('/blog/{!page}', { defaults }, '/blog')).to.equal(undefined);
  });

  it('lets a requirement span slashes, and have groups of its own', () => {
    const requirements = { path: '.+', kind: '(?P<k>(a)|b)', id: '\\d++' };
    expect(paramsOf('/f/{kind}/{path}/{id}', { requirements }, '/f/b/x/y/z/7')).to.eql({
      kind: 'b',
      path: 'x/y/z',
      id: '7',
    });
  });

  it('reads requirements as people write them', () => {
    const cases = [
      ['[\\w-.]+', 'a-b.c', 'a,b'],
      ['[a-z\\-\\_]+', 'a-_', 'A'],
      ['\\p{Lu}\\p{L}+', '%C3%89t%C3%A9', 'ete'],
      ['\\d{2}\\-\\d{2,3}', '12-345', '12-3'],
      ['en|fr', 'fr', 'frx'],
      ['[\\d\\w-]+', 'a-1', 'a.1'],
      ['(?!admin).*', 'a/b', 'admin/b'],
    ];
    for (const [x, good, bad] of cases) {
      expect(paramsOf('/{x}', { requirements: { x } }, `/${good}`), x).to.eql({ x: decodeURIComponent(good) });
      expect(paramsOf('/{x}', { requirements: { x } }, `/${bad}`), x).to.equal(undefined);
    }
  });

  it('refuses an invalid requirement, naming its file', async () => {
    for (const id of ['[a', 'a)(b']) {
      const attempt = () => new RouteMatcher([route('post', '/{id}', { requirements: { id } })]);
      await expectError(attempt, 'INVALID_ROUTE', 'config/routing.yml:3', '"post"', '"id"');
    }
  });

  it('decodes paths once, and keeps an encoded slash inside its value', () => {
    expect(paramsOf('/café/{x}', {}, '/caf%C3%A9/%F0%9F%90%80%2F%252F')).to.eql({ x: '🐀/%2F' });
    expect(paramsOf('/a/b', {}, '/a%2Fb')).to.equal(undefined);
    expect(paramsOf('/{x}', { requirements: { x: '[^/]+' } }, '/..%2Fsecret')).to.equal(undefined);
    expect(paramsOf('/🐁{x}🐂', {}, encodeURI('/🐁a🐂'))).to.eql({ x: 'a' });
    expect(match([], '/%E0%A4%A').kind).to.equal('malformed');
  });

  it('keeps looking after a wrong method, and counts HEAD as GET', () => {
    const routes = [route('read', '/a', { methods: ['GET'] }), route('write', '/{x}', { methods: ['POST'] })];
    expect(match(routes, '/a', { method: 'POST' }).route.name).to.equal('write');
    expect(match(routes, '/a', { method: 'HEAD' }).route.name).to.equal('read');
    expect(match(routes, '/a', { method: 'PUT' })).to.eql({
      kind: 'method-not-allowed',
      allow: ['GET', 'HEAD', 'POST'],
    });
  });

  it('redirects only a GET that is off by a slash, and never to another host', () => {
    const routes = [route('a', '/a/'), route('b', '/b'), route('c', '/{x}', { requirements: { x: '.*com' } })];
    expect(match(routes, '/a')).to.include({ kind: 'redirect', path: '/a/' });
    expect(match(routes, '/b/')).to.include({ kind: 'redirect', path: '/b' });
    expect(match(routes, '/b/', { method: 'POST' }).kind).to.equal('not-found');
    expect(match(routes, '//example.com/').kind).to.equal('not-found');
    expect(match(routes, '/\\example.com/').path).to.equal('/%5Cexample.com');
  });

  it('redirects to an earlier route that is off by a slash, if that has more fixed text', () => {
    const [blog, slug] = [route('blog', '/blog/'), route('slug', '/{slug}')];
    expect(match([blog, slug], '/blog')).to.include({ kind: 'redirect', path: '/blog/' });
    expect(match([blog, slug], '/blog', { method: 'POST' })).to.include({ kind: 'found', route: slug });
    expect(match([slug, blog], '/blog')).to.include({ kind: 'found', route: slug });
    expect(match([slug, blog], '/blog/')).to.include({ kind: 'found', route: blog });
    expect(match([route('twin', '/blog'), blog], '/blog/')).to.include({ kind: 'found', route: blog });
  });

  it('looks at hosts, schemes and conditions', () => {
    const routes = [
      route('sub', '/', { host: '{shop}.example.com' }),
      route('beta', '/', { condition: 'x' }),
      route('secure', '/', { schemes: ['https'] }),
    ];
    const context = { host: 'a.b.example.com', scheme: 'https', condition: () => false };
    expect(match(routes, '/', { ...context, host: 'Toys.EXAMPLE.com' }).params).to.eql({ shop: 'toys' });
    expect(match(routes, '/', { ...context, condition: () => true }).route.name).to.equal('beta');
    expect(match(routes, '/', context).route.name).to.equal('secure');
    expect(match(routes, '/', { ...context, scheme: 'http' })).to.include({ kind: 'redirect', scheme: 'https' });
  });

  it('does not try routes one by one', () => {
    for (const shape of ['/bN/{id}', '/{lang}/bN', '/bN-{id}', '/{id}.bN', '/bN/{rest}']) {
      const index = new PathIndex();
      const requirements = { id: '\\d+', rest: '.+' };
      for (let n = 0; n < 1000; n++)
        index.add(parseTemplate(route('r', shape.replace('N', n), { requirements }), 'path'), n);
      expect(index.candidates(shape.replace('N', 999).replace(/\{\w+\}/, '1')), shape).to.eql([999]);
    }
  });
});

describe('the router, on random routes', () => {
  const REQUIREMENTS = [undefined, undefined, '\\d+', '.+', '.*', 'a|b', '[a-b/]+', '\\d*'];
  const segment = fc.oneof(
    fc.constantFrom('a', 'b', '1', 'é'),
    fc.record({
      head: fc.constantFrom('', '', '', 'a'),
      tail: fc.constantFrom('', '', '', 'b'),
      requirement: fc.constantFrom(...REQUIREMENTS),
      optional: fc.boolean(),
    }),
  );
  const shape = fc.record({
    segments: fc.array(segment, { minLength: 1, maxLength: 3 }),
    slash: fc.constantFrom('', '', '/'),
    methods: fc.subarray(['GET', 'POST']),
  });

  /** The route, and a regular expression for it that is built without the router's code. */
  function build({ segments, slash, methods }, number) {
    const made = route(`r${number}`, '', { methods });
    let pattern = slash;
    let optional = slash === '';
    for (const [index, each] of [...segments.entries()].reverse()) {
      if (typeof each === 'string') {
        [made.path, pattern, optional] = [`/${each}${made.path}`, `/${each}${pattern}`, false];
        continue;
      }
      made.path = `/${each.head}{p${index}}${each.tail}${made.path}`;
      if (each.requirement) made.requirements[`p${index}`] = each.requirement;
      if (each.optional) made.defaults[`p${index}`] = 'none';
      optional &&= each.optional && each.tail === '';
      const rest = `(?<p${index}>${each.requirement ?? '[^/]+'})${each.tail}${pattern}`;
      if (!optional) pattern = `/${each.head}${rest}`;
      else pattern = each.head !== '' || index === 0 ? `/${each.head}(?:${rest})?` : `(?:/${rest})?`;
      optional &&= each.head === '';
    }
    return { ...made, path: made.path + slash, regex: new RegExp(`^${pattern}$`) };
  }

  function firstMatch(routes, method, path) {
    const allowed = routes.filter(({ methods }) => methods.length === 0 || methods.includes(method));
    const found = allowed.find(({ regex }) => regex.test(path));
    const other = path.endsWith('/') ? path.slice(0, -1) : `${path}/`;
    const near = method === 'GET' && path !== '/' && !path.startsWith('//') && allowed.find((r) => r.regex.test(other));
    const fixed = (each) => each.path.replace(/\{\w+\}|\//g, '').length;
    const mayPrecede = near && path.endsWith('/') !== near.path.endsWith('/');
    const precedes = () => mayPrecede && routes.indexOf(near) < routes.indexOf(found) && fixed(near) > fixed(found);
    if (near && (!found || precedes())) return ['redirect', near.name, undefined];
    if (found) {
      const values = Object.entries(found.regex.exec(path).groups ?? {}).filter(([, value]) => value !== undefined);
      return ['found', found.name, { ...found.defaults, ...Object.fromEntries(values) }];
    }
    return [routes.some(({ regex }) => regex.test(path)) ? 'method-not-allowed' : 'not-found', undefined, undefined];
  }

  it('agrees with a plain first-match loop', () => {
    const url = fc.array(fc.constantFrom('a', 'b', '1', 'é', 'a1', '1b', 'ab', ''), { maxLength: 4 });
    const requests = fc.array(fc.tuple(fc.constantFrom('GET', 'POST'), url), { minLength: 20, maxLength: 20 });
    const kinds = new Set();
    const property = fc.property(fc.array(shape, { maxLength: 12 }), requests, (shapes, asked) => {
      const routes = shapes.map(build);
      const matcher = new RouteMatcher(routes);
      for (const [method, parts] of asked) {
        const path = `/${parts.join('/')}`;
        const { kind, route: found, params } = matcher.match({ method, path: encodeURI(path) });
        expect([kind, found?.name, params], `${method} ${path}`).to.eql(firstMatch(routes, method, path));
        kinds.add(kind);
      }
    });
    fc.assert(property, { seed: 4, numRuns: 400 });
    expect(kinds.size).to.equal(4);
  });

  it('generates URLs that match their own route, also after a client has parsed them', () => {
    const text = fc.string({ unit: fc.constantFrom(...'ab1/\\%?#&+ é🐀"\n'), minLength: 1 });
    const property = fc.property(shape, fc.array(text, { minLength: 3, maxLength: 3 }), (drawn, texts) => {
      const made = build({ ...drawn, methods: [] }, 0);
      const fitting = { '\\d+': '42', '\\d*': '7', 'a|b': 'b', '[a-b/]+': 'a/b' };
      const values = drawn.segments.flatMap((each, index) =>
        typeof each === 'string' ? [] : [[`p${index}`, fitting[each.requirement] ?? texts[index]]],
      );
      const router = routerOf([made]);
      const url = new URL(router.generate('r0', Object.fromEntries(values)), 'http://app.test');
      const result = router.match({ method: 'GET', path: url.pathname });
      expect([url.host, result.kind]).to.eql(['app.test', 'found']);
      // Next to a placeholder that spans slashes, a URL may be read in more than one way.
      const spans = Object.values(made.requirements).some((each) => /[./]/.test(each));
      if (!spans || values.length === 1) expect(result.params).to.eql(Object.fromEntries(values));
    });
    fc.assert(property, { seed: 4, numRuns: 600 });
  });
});
