import { expect } from 'chai';
import * as webhook from '../../../src/bundles/webhook/index.js';
import { cleanUp, post, serve } from '../../kernel/support.js';

describe('request matchers', () => {
  let app, current;
  before(async () => {
    app = await serve({
      configureContainer: (_, loader) => loader.configure('kernel', { trusted_proxies: '127.0.0.1' }),
      configureRoutes: (routes) =>
        routes.add('any', '/{word}', async (request) => String(await current.matches(request))),
    });
  });
  after(cleanUp);

  const make = (kind, ...args) => new webhook[`${kind}RequestMatcher`](...args);
  const from = (ip) => ({ headers: { 'x-forwarded-for': ip } });
  const host = (name, scheme = 'http') => ({ headers: { host: name, 'x-forwarded-proto': scheme } });
  const cases = {
    method: [make('Method', ['put', 'POST']), [{ method: 'PUT' }], [{}]],
    'host name': [
      make('Host', 'Example.com'),
      [host('EXAMPLE.com:81')],
      [host('example.com.test'), host('exampleXcom')],
    ],
    'host pattern': [make('Host', /\.example\.com$/g), [host('a.example.com'), host('b.example.com')], [{}]],
    path: [make('Path', '/é'), [{ path: '/%C3%A9?a' }], [{ path: '/%C3%A9e' }]],
    port: [make('Port', 443), [host('a:443'), host('[::1]', 'https')], [host('a'), host('a:8443', 'https')]],
    scheme: [make('Scheme', 'HTTPS'), [host('a', 'https')], [{}]],
    addresses: [
      make('Ips', ['192.0.2.0/25, 198.51.100.7', '2001:db8::/32']),
      ['192.0.2.127', '::ffff:192.0.2.1', '198.51.100.7', '2001:DB8:0::1'].map(from),
      [{}, ...['192.0.2.128', '2001:db9::1', 'unknown', '192.0.2.1, 203.0.113.9'].map(from)],
    ],
    JSON: [make('IsJson'), [post('text/plain', 'null'), post('application/json', '{}')], [post('text/plain', '{'), {}]],
    attributes: [make('Attributes', { _route: 'any', word: /^a/ }), [{ path: '/ab' }], [{ path: '/ba' }]],
    'a missing attribute': [make('Attributes', { absent: /.*/ }), [], [{}]],
    expression: [make('Expression', "method == 'GET' and path == wanted", { wanted: '/a' }), [{ path: '/a' }], [{}]],
    chain: [
      make('Chain', [make('Expression', "path == '/x'"), make('Method', 'PUT')]),
      [{ method: 'PUT' }],
      [{}, { method: 'PUT', path: '/y' }],
    ],
  };
  for (const [name, [matcher, fitting, others]] of Object.entries(cases)) {
    it(`tell requests apart by ${name}`, async () => {
      current = matcher;
      for (const request of [...fitting, ...others]) {
        expect(await app.text('/x', request), JSON.stringify(request)).to.equal(String(fitting.includes(request)));
      }
    });
  }
});
