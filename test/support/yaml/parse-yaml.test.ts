import { expect } from 'chai';
import { parseYaml } from '../../../src/support/yaml/parse-yaml.js';
import { toJson } from '../../../src/support/yaml/yaml-node.js';
import { expectError } from '../../helpers/project.js';
import { lines, makeApp } from './support.js';

const parse = (text) => toJson(parseYaml(text, { package: 'blog', file: 'a.yml' }));

describe('parsing YAML', () => {
  it('types scalars, and keeps as text what a number would spoil', () => {
    const text = '[~, True, no, 12, -1.5e2, 0x1f, "3", !!str 4, 01234, 9007199254740993, 2024-01-02, .inf]';
    const kept = ['3', '4', '01234', '9007199254740993', '2024-01-02', '.inf'];
    expect(parse(text)).to.deep.equal([null, true, 'no', 12, -150, 31, ...kept]);
    expect(parse('1.10: a\nnull: b')).to.deep.equal({ '1.10': 'a', null: 'b' });
  });

  it('accepts unquoted values that start with % or @, also in flow collections', () => {
    const text = 'a: %x%/y # note\nb: [@mailer, @?log, %n%]\nc: { d: %env(int:P)% }\ne:\n  - @f\n  - %g%';
    expect(parse(text)).to.deep.equal({
      a: '%x%/y',
      b: ['@mailer', '@?log', '%n%'],
      c: { d: '%env(int:P)%' },
      e: ['@f', '%g%'],
    });
  });

  it('leaves block scalars and quoted text alone', () => {
    const text = 'a: |\n  b: %c%\n  - @d\ne: "f: %g%, [@h]"';
    expect(parse(text)).to.deep.equal({ a: 'b: %c%\n- @d\n', e: 'f: %g%, [@h]' });
  });

  it('merges with "<<", where own keys and earlier maps win', () => {
    const text = 'a: &a { x: 1, y: 1 }\nb: &b { y: 2, z: 2 }\nc: { x: 3, <<: [*a, *b] }\nd: { <<: *a, y: 4, "<<": 5 }';
    expect(parse(text)).to.deep.include({ c: { x: 3, y: 1, z: 2 }, d: { x: 1, y: 4, '<<': 5 } });
  });

  it('reads nothing but comments and markers as empty', () => {
    for (const text of ['', '\n', '# note', '---\n', '---\n...\n']) expect(parse(text)).to.equal(null);
    expect(parse('---\na: 1\n---\n')).to.deep.equal({ a: 1 });
  });

  for (const [fault, text, ...parts] of [
    ['a duplicate key', 'a: 1\nb: 2\na: 3', 'a.yml:3:1', 'already set on line 1'],
    ['a tab', 'a:\n\tb: 1', 'a.yml:2:1', 'Indent with spaces'],
    ['a no-break space', 'a:\n\u00a0\u00a0b: 1', 'a.yml:2:1', 'no-break'],
    ['an open quote after a reference', 'a: %x%\nb: "c', 'a.yml:2:', 'quote'],
    ['a no-break space after a lone key', 'a:\n  b:\u00a01', 'a.yml:2:3', 'no-break'],
    ['a no-break space after a key', 'a:\n  b:\u00a01\n  c: 2', 'a.yml:2:3', 'no-break'],
    ['a code fence', '```yaml\na: 1\n```', 'code fence'],
    ['a backtick', 'a: `b`', 'a.yml:1:4'],
    ['a backslash in double quotes', 'a: "\\d+"', 'single quotes'],
    ['two documents', 'a: 1\n---\nb: 2', 'more than one'],
    ['conflict markers', 'a:\n<<<<<<< HEAD\n  b: 1\n=======\n  b: 2\n>>>>>>> x\n', 'conflict'],
    ['an unknown alias', 'a: *.js', 'no anchor'],
    ['an alias in its own anchor', 'a: &a [*a]', 'its own anchor'],
    ['a merge of text', 'a: { <<: b }', '"<<" takes a map'],
    ['a map as a key', 'a: {{ b }}', 'plain text'],
    ['a binary tag', 'a: !!binary aGk=', '!!binary'],
    ['a wrong standard tag', 'a: !!int b', 'does not fit'],
  ]) {
    it(`refuses ${fault}`, () => expectError(() => parse(text), 'INVALID_YAML', 'blog: a.yml:', 'Fix:', ...parts));
  }

  it('takes 64 levels and no more', async () => {
    const flow = (levels) => `${'['.repeat(levels)}1${']'.repeat(levels)}`;
    const block = (levels) => `${lines(levels, (level) => `${' '.repeat(level)}a:`)} 1`;
    expect(JSON.stringify(parse(flow(64)))).to.equal(flow(64));
    expect(parse(block(64))).to.have.nested.property(Array(64).fill('a').join('.'), 1);
    const byAlias = `a: &a ${flow(40)}\nb: ${flow(40).replace('1', '*a')}`;
    for (const text of [flow(65), block(65), byAlias, '['.repeat(1e6), '- '.repeat(1e4)]) {
      await expectError(() => parse(text), 'LIMIT_EXCEEDED', '64 levels');
    }
  });

  it('refuses an alias bomb, and a flood of values', async () => {
    const bomb = `a0: &a0 [x]\n${lines(30, (i) => `a${i + 1}: &a${i + 1} [${Array(9).fill(`*a${i}`)}]`)}`;
    await expectError(() => parse(bomb), 'LIMIT_EXCEEDED', 'aliases');
    await expectError(() => parse(`a: &a ${'x'.repeat(50_000)}\nb: [${'*a,'.repeat(200)}]`), 'LIMIT_EXCEEDED');
    await expectError(() => parse(`[${','.repeat(500_001)}]`), 'LIMIT_EXCEEDED', '500000 values');
  });
});

describe('YAML files as people save them', () => {
  const text = 'blog:\n  title: Café\n  note: |\n    a\n    b\n';
  for (const [form, content] of Object.entries({
    'a byte-order mark': `\uFEFF${text}`,
    CRLF: text.replaceAll('\n', '\r\n'),
    'UTF-16': Buffer.from(`\uFEFF${text}`, 'utf16le'),
    'big-endian UTF-16': Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
  })) {
    it(`reads ${form}`, async () => {
      const config = await makeApp({ 'config/config.yml': content }).config();
      expect(config).to.deep.equal({ blog: { title: 'Café', note: 'a\nb\n' } });
    });
  }

  it('refuses a code page, and a file over 4 MiB', async () => {
    const load = (content) => makeApp({ 'blog:config.yml': content }).config();
    await expectError(load(Buffer.from(text, 'latin1')), 'INVALID_ENCODING', 'blog: ', 'config.yml:2:');
    await expectError(load('#'.repeat(4 * 1024 * 1024 + 1)), 'LIMIT_EXCEEDED', 'blog: ', '4 MiB');
  });
});
