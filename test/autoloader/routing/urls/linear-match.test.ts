import { expect } from 'chai';
import fc from 'fast-check';
import { buildRoutes } from '../../../../src/autoloader/routing/build-routes.js';
import { treeFromDefinitions } from '../../../../src/autoloader/routing/route-tree.js';
import { RouteMatcher } from '../../../../src/autoloader/routing/urls/matcher.js';
import { compileLinear, compileRegex, parseTemplate } from '../../../../src/autoloader/routing/urls/template.js';
import { locateProject } from '../../../../src/autoloader/project/locate.js';
import { checkProject } from '../../../../src/tools/check/check-project.js';
import { fuzz, textOf } from '../../../helpers/fuzz.js';
import { expectError, makeProject } from '../../../helpers/project.js';
import { route } from './support.js';

const match = (each, path, host?) => new RouteMatcher([each]).match({ method: 'GET', path, host });

describe('placeholders that can split a text in many ways', () => {
  // With backtracking, none of these would end within a lifetime.
  const many = (between) => [...'abcdef'].map((name) => `{${name}}`).join(between);
  const long = 'x'.repeat(15_000);

  it('refuse a long path or host', () => {
    expect(match(route('r', '/box/{w}x{h}x{d}.{ext}'), `/box/${long}`).kind).to.equal('not-found');
    expect(match(route('r', `/${many('')}.{ext}`), `/${long}`).kind).to.equal('not-found');
    expect(match(route('r', '/', { host: `${many('X')}.com` }), '/', long).kind).to.equal('not-found');
    const requirements = { a: '\\w+', ext: 'png|jpg' };
    expect(match(route('r', `/${many('x')}.{ext}`, { requirements }), `/${long}.gif`).kind).to.equal('not-found');
  });

  it('give the values that the regular expression gives', () => {
    const { params } = match(route('r', '/box/{w}x{h}x{d}.{ext}'), '/box/1x2x3x4.tar.gz');
    expect(params).to.eql({ w: '1x2', h: '3', d: '4', ext: 'tar.gz' });
    const text = (max) => fc.array(fc.constantFrom(...'xxxX.-/😀'), { maxLength: max }).map((all) => all.join(''));
    const requirement = fc.constantFrom(undefined, undefined, undefined, '.+', '[x.]+', 'x|xx|X');
    const piece = fc.record({ before: text(2), requirement, isOptional: fc.boolean(), value: text(4) });
    const pieces = fc.array(piece, { minLength: 1, maxLength: 4 });
    let matched = 0;
    const property = fc.property(pieces, text(1), fc.nat(4), fc.boolean(), (all, tail, kept, isHost) => {
      const written = all.map(({ before }, n) => `${before}{p${n}}`).join('') + tail;
      const named = (pick) => Object.fromEntries(all.map((each, n) => [`p${n}`, pick(each)]).filter(([, v]) => v));
      const rest = {
        host: written,
        requirements: named((each) => each.requirement),
        defaults: named((each) => each.isOptional),
      };
      const template = parseTemplate(route('r', `/${written}`, rest), isHost ? 'host' : 'path');
      const filled = all.slice(0, kept + 1).map(({ before, value }) => before + value);
      const input = (isHost ? '' : '/') + filled.join('') + tail;
      const [fast, plain] = [compileLinear, compileRegex].map((compile) =>
        compile(template, isHost ? 'i' : '')
          .regex.exec(input)
          ?.filter((group) => group !== undefined),
      );
      expect(fast).to.eql(plain);
      if (plain) matched++;
    });
    fc.assert(property, { seed: 9, numRuns: 3000 });
    expect(matched).to.be.above(500);
  });
});

describe('check', () => {
  it('warns of a route that can backtrack without bound', async () => {
    const slow = ['(a+)+', '(\\w+\\s?)*', '(?<x>a|a)*', '\\d+\\d+'];
    const fine = ['\\d+', '.+', '[a-z]+(?:-[a-z]+)*', '\\p{L}+(-[\\p{L}\\d]+)*', '.*\\.json', '(?!admin).+', 'en|fr'];
    const routes = {
      ...Object.fromEntries([...slow, ...fine].map((a, n) => [`r${n}`, { path: `/${n}/{a}`, requirements: { a } }])),
      spans: { path: '/s/{a<.+>}/{b<.+>}/{c<.+>}/end' },
      mixed: { path: '/m/{a}x{b}x{c}.{d<\\w{3}>}' },
      box: { path: '/b/{w}x{h}x{d}.{ext<png|jpg>}' },
    };
    const { dir } = makeProject({ 'config/routing.yml': routes });
    const { problems } = await checkProject(locateProject(dir, 'dev'), { mayImport: false, env: {} });
    const named = problems.filter(({ code }) => code === 'SLOW_ROUTE').map(({ message }) => /"(\w+)"/.exec(message)[1]);
    expect(named).to.eql([...slow.map((_, n) => `r${n}`), 'spans', 'mixed']);
  });
});

describe('the route compiler', () => {
  it('refuses a route that is too long to match', async () => {
    const requirements = { a: 'x'.repeat(70_000) };
    for (const each of [route('r', '/x'.repeat(9000)), route('r', '/{a}', { requirements })]) {
      await expectError(() => match(each, '/x'), 'INVALID_ROUTE', 'too long');
    }
    const optional = route('r', '/{a}', { requirements: { a: 'a?'.repeat(3000) } });
    await expectError(() => match(optional, '/x'), 'INVALID_ROUTE', '40 optional parts');
  });

  it("keeps a requirement's references to its own groups", () => {
    const twice = route('r', '/{a}/{b}', { requirements: { a: '(?<n>.)\\k<n>1', b: '(?<n>.)(.)\\2' } });
    expect(match(twice, '/xx1/yzz').params).to.eql({ a: 'xx1', b: 'yzz' });
    expect(['/xy1/yzz', '/xx1/yzx'].map((path) => match(twice, path).kind)).to.eql(['not-found', 'not-found']);
  });

  it('ends in routes or a coded error when fuzzed', () => {
    const template = textOf([
      '/',
      '{a}',
      '{b}',
      '{c}',
      '{!d}',
      '{e?}',
      '{',
      '}',
      '{f<',
      '>}',
      '\\d+',
      '?',
      '.',
      'x',
      '(',
      '%',
    ]);
    const pattern = textOf([
      '\\d',
      '+',
      '?',
      '(',
      ')',
      '[',
      ']',
      '|',
      '\\',
      '-',
      '{2}',
      '{',
      'a',
      '(?P<n>',
      '\\k<n>',
      '\\1',
      '^',
      '$',
    ]);
    const input = fc.tuple(template, fc.option(template, { freq: 2 }), fc.option(pattern, { freq: 2 }), template);
    return fuzz(input, async ([path, host, a, url]) => {
      const definition = { path, ...(host && { host }), ...(a && { requirements: { a } }) };
      const tree = treeFromDefinitions({ r: definition }, { root: '.' });
      const routes = await buildRoutes(tree, { environment: 'dev', projectDir: '.', loaders: {}, resolve: String });
      const matcher = new RouteMatcher(routes);
      for (const each of [`/${url}`, routes[0].path]) matcher.match({ method: 'GET', path: each, host: url });
    });
  });
});
