import { expect } from 'chai';
import { expectError } from '../../helpers/project.js';
import { makeApp } from '../../support/yaml/support.js';

const valueOf = async (spec, env) => {
  const parameters = { dir: '/srv', n: 2, list: [1], loop: '%env(resolve:X)%' };
  const config = { parameters: env.X.includes('loop') ? parameters : { ...parameters, loop: 0 }, a: `%env(${spec})%` };
  return (await makeApp({ 'config/config.yml': config }).config(env)).a;
};

describe('the processor resolve', () => {
  it('fills in parameters and variables, once', async () => {
    expect(await valueOf('resolve:X', { X: '%dir%/%n% %%a%% a%20b%20 %env(Y)%', Y: '%dir%' })).to.equal(
      '/srv/2 %a% a%20b%20 %dir%',
    );
    expect(await valueOf('int:resolve:X', { X: '%n%' })).to.equal(2);
  });

  it('refuses what is unknown, no text or circular', async () => {
    await expectError(valueOf('resolve:X', { X: '%none%' }), 'PARAMETER_NOT_FOUND', 'variable X');
    await expectError(valueOf('resolve:X', { X: '%list%' }), 'INVALID_ENV_VALUE', 'a list or a map');
    for (const X of ['%loop%', '%env(resolve:X)%'])
      await expectError(valueOf('resolve:X', { X }), 'CIRCULAR_PARAMETER');
  });
});

describe('the processor url', () => {
  const none = { port: null, user: null, pass: null, path: null, query: null, fragment: null };

  it('gives the parts of a URL', async () => {
    expect(await valueOf('url:X', { X: 'pg://a%40b:p:w%2F@db:5432/shop/x?ssl=1#f' })).to.eql({
      ...{ scheme: 'pg', host: 'db', port: 5432, user: 'a@b', pass: 'p:w/' },
      ...{ path: 'shop/x', query: 'ssl=1', fragment: 'f' },
    });
    expect(await valueOf('url:X', { X: 'https://[::1]:443/' })).to.eql({
      ...none,
      scheme: 'https',
      host: '[::1]',
      port: 443,
    });
    expect(await valueOf('key:pass:url:X', { X: 'redis://:pw@cache' })).to.equal('pw');
    expect(await valueOf('key:port:url:X', { X: 'redis://cache' })).to.equal(null);
  });

  it('refuses one without a scheme or a host', async () => {
    for (const X of ['db:5432', 'file:///a', 'pg://u:p/w@db', 'pg://db:70000']) {
      await expectError(valueOf('url:X', { X }), 'INVALID_ENV_VALUE', 'is no URL');
    }
  });
});
