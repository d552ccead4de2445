import { expect } from 'chai';
import { expectError } from '../../../helpers/project.js';
import { route, routerOf } from './support.js';

describe('generating URLs', () => {
  const localized = (locale) => ({ defaults: { _locale: locale, _canonical_route: 'about' } });
  const routes = [
    route('list', '/blog/{page}', { defaults: { page: 1 }, requirements: { page: '\\d+' }, aliases: ['blog'] }),
    route('file', '/{path}', { requirements: { path: '.+' } }),
    route('shop', '/', { host: '{shop}.example.com' }),
    route('login', '/login', { schemes: ['https'] }),
    route('about.en', '/about', localized('en')),
    route('about.nl', '/over', localized('nl')),
  ];
  const router = routerOf(routes);
  const request = { protocol: 'http', host: 'app.test:8080', params: { _locale: 'nl' } };

  it('leaves out defaults, and puts other values into the query', () => {
    expect(router.generate('list')).to.equal('/blog');
    expect(router.generate('blog', { page: '1' })).to.equal('/blog');
    const values = { page: 2, tag: ['a&b', 'c'], none: undefined, _fragment: 'top 10' };
    expect(router.generate('list', values)).to.equal('/blog/2?tag=a%26b&tag=c#top%2010');
  });

  it('takes an empty value for a default of null, and a host in capitals', () => {
    const host = { host: '{shop}.example.com', requirements: { shop: '[a-z]+' }, defaults: { page: null } };
    const url = routerOf([route('r', '/a/{page}', host)]).generate('r', { shop: 'Toys', page: '' });
    expect(url).to.equal('http://Toys.example.com/a');
  });

  it('picks the variant of a localized route', () => {
    expect(router.generate('about')).to.equal('/about');
    expect(router.generate('about', { _locale: 'nl_BE' })).to.equal('/over');
    expect(router.generate('about', {}, { request })).to.equal('/over');
  });

  it('writes absolute URLs when asked, or when the route needs one', () => {
    expect(router.generate('list', {}, { absolute: true, request })).to.equal('http://app.test:8080/blog');
    expect(router.generate('shop', { shop: 'toys' }, { request })).to.equal('http://toys.example.com:8080/');
    expect(router.generate('login', {}, { request })).to.equal('https://app.test/login');
    expect(router.generate('login')).to.equal('/login');
    const based = routerOf(routes, { origin: 'https://example.com', prefix: () => '/app' });
    expect(based.generate('list', {}, { absolute: true, request })).to.equal('https://example.com/app/blog');
  });

  it('never lets a value lead to another host or path', async () => {
    expect(router.generate('file', { path: '/example.com/a' })).to.equal('/%2Fexample.com/a');
    await expectError(() => router.generate('file', { path: 'a/../b' }), 'INVALID_ROUTE_PARAMETER', 'dots');
    await expectError(() => router.generate('shop', { shop: 'other/' }), 'INVALID_ROUTE_PARAMETER', 'host name');
  });

  it('says what is wrong', async () => {
    await expectError(() => router.generate('lsit'), 'ROUTE_NOT_FOUND', 'Did you mean "list"?');
    await expectError(() => router.generate('file'), 'INVALID_ROUTE_PARAMETER', '"path" is missing');
    await expectError(() => router.generate('file', { path: {} }), 'INVALID_ROUTE_PARAMETER', 'is an object');
    await expectError(() => router.generate('list', { page: 'x' }), 'INVALID_ROUTE_PARAMETER', '\\d+', '"x"');
  });
});
