import { inspect } from 'node:util';
import { expect } from 'chai';
import { Parameters } from '../../../src/autoloader/config/parameters.js';
import { expectError } from '../../helpers/project.js';
import { lines, makeApp } from '../../support/yaml/support.js';

const appWith = (text, options?) => makeApp({ 'config/config.yml': text, 'secret.txt': 'hush\n' }, options);

async function parametersOf(text, env = {}) {
  const app = appWith(text);
  return new Parameters(await app.merged(), app.context(env));
}

describe('parameters', () => {
  it('keep their type alone, and are text inside text or a key', async () => {
    const config = await appWith(`
      parameters: { n: 3, on: true, list: ['%n%'] }
      a: { n: '%n%', list: '%list%', text: '%n%%n% %on% 100%%', '%n%x': '%%n%%' }`).config();
    expect(config.a).to.deep.equal({ n: 3, list: [3], text: '33 true 100%', '3x': '%n%' });
    expect(config.a.list).not.to.equal(config.parameters.list);
  });

  it('leave percent signs that name nothing as they are', async () => {
    const parameters = await parametersOf('parameters: { n: 3 }');
    for (const text of ['50% off', '5% or 6%', '50%/60%', '/a%20b%20c', '/%C3%A9t%C3%A9', '%c3%a9', '%', '[^%]+%']) {
      expect(parameters.resolve(text)).to.equal(text);
    }
    expect(parameters.resolve('a%20b/%n%')).to.equal('a%20b/3');
  });

  it('include the built-in ones, whose paths are not searched for more', async () => {
    const app = appWith('a: [%kernel.environment%, %kernel.debug%, %kernel.cache_dir%, %kernel.logs_dir%]', {
      folder: '%x%',
    });
    const folders = [app.project.path('.bundleboot/cache/dev'), app.project.path('var/log')];
    expect((await app.config()).a).to.deep.equal(['dev', true, ...folders]);
  });

  it('take values from code as they are', async () => {
    const parameters = await parametersOf('parameters: { a: 1, b: "<%a%>" }');
    expect(parameters.get('b')).to.equal('<1>');
    parameters.set('a', '%b%');
    expect(parameters.get('b')).to.equal('<%b%>');
    const date = new Date();
    expect(parameters.resolve({ date }).date).to.equal(date);
    await expectError(
      () => parameters.resolve({ parameters: '%c%' }, { file: 'x.js' }),
      'PARAMETER_NOT_FOUND',
      /^x.js/,
    );
  });

  it('say where an unknown, circular or misused one is written', async () => {
    const unknown = appWith('parameters: { title: x }\nblog:\n  name: "%titel%"').config();
    await expectError(unknown, 'PARAMETER_NOT_FOUND', 'config.yml:3:3', '"blog.name"', 'Did you mean "title"');
    await expectError(appWith('parameters: { a: "%b%", b: "%a%" }').config(), 'CIRCULAR_PARAMETER', 'b -> a -> b');
    await expectError(appWith('parameters: { a: [1], b: "x%a%" }').config(), 'INVALID_CONFIG', 'cannot be text');
    await expectError(appWith('a: "%toString%"').config(), 'PARAMETER_NOT_FOUND');
  });

  it('refuse bombs and endless chains', async () => {
    const growing = (next) => `parameters:\n  a0: xxxxxxxx\n${lines(99, (i) => `  a${i + 1}: ${next(`%a${i}%`)}`)}`;
    await expectError(appWith(growing((p) => p.repeat(9))).config(), 'LIMIT_EXCEEDED', 'expand');
    await expectError(appWith(growing((p) => `[${Array(9).fill(p)}]`)).config(), 'LIMIT_EXCEEDED', 'expand');
    const chained = await parametersOf(growing((p) => p));
    await expectError(() => chained.get('a99'), 'LIMIT_EXCEEDED', '64 levels');
  });
});

describe('environment values', () => {
  const fallbacks = 'parameters: { env(PORT): 80, env(NONE): ~, other: [1] }';
  for (const [spec, value, expected] of [
    ['X', '%other% %%', '%other% %%'],
    ['int:X', ' 42 ', 42],
    ['float:X', '1.5', 1.5],
    ['bool:X', 'Yes', true],
    ['not:X', '0', true],
    ['json:X', '{"a":"%other%"}', { a: '%other%' }],
    ['csv:X', 'a,"b,""c""",', ['a', 'b,"c"', '']],
    ['csv:X', '', []],
    ['json:base64:X', 'WzFd', [1]],
    ['trim:file:X', 'secret.txt', 'hush'],
    ['string:key:a:json:X', '{"a":1}', '1'],
    ['default:other:int:X', '', [1]],
    ['default:other:file:X', 'none.txt', [1]],
    ['default::UNSET', '', null],
    ['PORT', '', '80'],
    ['int:PORT', '', 80],
    ['int:NONE', '', null],
  ]) {
    it(`reads ${spec} with X=${value}`, async () => {
      expect((await appWith(`${fallbacks}\na: '%env(${spec})%'`).config({ X: value })).a).to.deep.equal(expected);
    });
  }

  it('never shows a value in an error', async () => {
    const parameters = await parametersOf('', { X: '"hunter2!' });
    for (const processor of ['int', 'float', 'bool', 'json', 'csv', 'base64', 'key:a', 'file']) {
      const code = processor === 'file' ? 'ENV_NOT_FOUND' : 'INVALID_ENV_VALUE';
      const error = await expectError(() => parameters.env(`${processor}:X`), code, 'variable X');
      expect(inspect(error)).not.to.include('hunter2');
    }
  });

  it('refuses a missing variable and a faulty placeholder', async () => {
    await expectError(appWith('a: %env(DB)%').config(), 'ENV_NOT_FOUND', 'config.yml:1:1', 'DB is not set');
    await expectError(appWith('a: %env(itn:DB)%').config(), 'INVALID_CONFIG', 'Did you mean "int"');
    await expectError(appWith('a: %env(DB)').config({ DB: 'x' }), 'INVALID_CONFIG', 'not closed');
    await expectError(appWith('a: %env(default:b:DB)%').config({ DB: 'x' }), 'PARAMETER_NOT_FOUND');
  });

  it('stay placeholders without an environment', async () => {
    const app = appWith('parameters: { p: "%env(int:P)%" }');
    expect(new Parameters(await app.merged(), app.context(undefined)).resolve('%kernel.environment%:%p%')).to.equal(
      'dev:%env(int:P)%',
    );
  });
});
