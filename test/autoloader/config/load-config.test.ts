import { expect } from 'chai';
import { originOf } from '../../../src/autoloader/config/origins.js';
import { expectError } from '../../helpers/project.js';
import { makeApp } from '../../support/yaml/support.js';

const APP = 'config/config.yml';
const COPY = 'config/bundles/config/dev/blog.yml';

describe('loading config', () => {
  it('loads packages, then the app, and in a file imports, own keys and when@<env>', async () => {
    const app = makeApp({
      'blog:config.yml': 'order: [blog]',
      'blog:config_dev.yml': 'order: [blog_dev]',
      [APP]: 'when@Development: { order: [when] }\nwhen@prod: { order: [no] }\norder: [app]\nimports: [a.yml]',
      'config/a.yml': 'order: [import]',
      'config/config_dev.yaml': 'imports: [{ resource: config.yml }]\norder: [app_dev]',
      'config/config_prod.yml': 'order: [no]',
    });
    expect(await app.config()).to.deep.equal({ order: ['blog', 'blog_dev', 'import', 'app', 'when', 'app_dev'] });
  });

  it('merges maps, appends lists, and replaces parameters, services and what says !replace', async () => {
    const app = makeApp({
      'blog:config.yml': `
        blog: { a: { x: 1, y: 1 }, list: [1], other: [1], size: 1, gone: { x: 1 } }
        kept: { x: 1 }
        parameters: { p: [1], q: 1 }
        services: { s: { class: A, arguments: [1] }, t: { class: T } }`,
      [APP]: `
        blog: { a: { y: 2 }, list: [2], other: !replace [2], size: !replace 2, gone: ~ }
        kept:
        parameters: { p: [2] }
        services: { s: { arguments: [!tagged_iterator x] } }`,
    });
    expect(await app.config()).to.deep.equal({
      blog: { a: { x: 1, y: 2 }, list: [1, 2], other: [2], size: 2, gone: null },
      kept: { x: 1 },
      parameters: { p: [2], q: 1 },
      services: { s: { arguments: [{ '!tagged_iterator': 'x' }] }, t: { class: 'T' } },
    });
  });

  it('changes only one of two values that share an anchor', async () => {
    const app = makeApp({ 'blog:config.yml': 'a: &a { x: [1] }\nb: *a', [APP]: 'a: { x: [2] }' });
    expect(await app.config()).to.deep.equal({ a: { x: [1, 2] }, b: { x: [1] } });
  });

  it('remembers who set each value and list item', async () => {
    const merged = await makeApp({
      'blog:config.yml': 'blog:\n  tags: [a]\n  size: 1',
      'theme:extra.yml': 'theme: 1',
      [APP]: 'imports: ["@ThemeBundle/Resources/config/extra.yml"]\nblog:\n  tags:\n    - b',
    }).merged();
    const blog = { package: 'blog', file: COPY, root: 'node_modules/blog' };
    expect(originOf(merged, ['blog', 'tags', 0])).to.deep.equal({ ...blog, line: 2, column: 10 });
    expect(originOf(merged, ['blog', 'tags', 1])).to.deep.equal({ file: APP, root: '.', line: 4, column: 7 });
    expect(originOf(merged, ['blog', 'size', 'below'])).to.deep.equal({ ...blog, line: 3, column: 3 });
    expect(originOf(merged, ['theme'])).to.include({ package: 'theme', root: 'node_modules/theme' });
    expect(originOf(merged, ['constructor'])).to.equal(undefined);
  });

  it('reads an edited copy once, by whichever path, and its imports from the original folder', async () => {
    const app = makeApp({
      'blog:config.yml': 'list: [original]',
      'blog:more.yml': 'list: [more]',
      [COPY]: 'imports: [more.yml]\nlist: [edited]',
      'config/bundles/config/prod/blog.yml': 'list: [prod]',
      [APP]: `imports:
        - '@BlogBundle/Resources/config/config.yml'
        - ../node_modules/blog/Resources/config/*.yml
        - ../linked/Resources/config/config.yml
        - bundles/config/dev/blog.yml
        - '**/*.yml'`,
    });
    app.project.link('linked', app.project.path('node_modules/blog'));
    expect(await app.config()).to.deep.equal({ list: ['more', 'edited'] });
  });

  it('names the file that was really read in a parse error', async () => {
    const original = 'blog: node_modules/blog/Resources/config/config.yml:1';
    await expectError(makeApp({ 'blog:config.yml': 'a: [' }).config(), 'INVALID_YAML', original);
    await expectError(makeApp({ 'blog:config.yml': '', [COPY]: 'a: [' }).config(), 'INVALID_YAML', `blog: ${COPY}:1`);
  });

  it('imports folders, globs and kernel paths, in a project whose path has special characters', async () => {
    const files = {
      [APP]: 'imports: [parts/, "none/*.yml", "%kernel.project_dir%/[x]/%kernel.environment%.yml"]',
      'config/parts/b.yml': 'list: [b]',
      'config/parts/a/z.yaml': 'list: [a]',
      'config/parts/README.md': 'Not: [config',
      '[x]/dev.yml': 'list: [c]',
    };
    expect(await makeApp(files, { folder: 'é [1] #%a%' }).config()).to.deep.equal({ list: ['a', 'b', 'c'] });
  });

  it("lets given files replace the app's own, and wants them to exist", async () => {
    const app = makeApp({ 'blog:config.yml': 'list: [blog]', [APP]: 'list: [app]', 'x/a.yml': 'list: [a]' });
    expect((await app.merged(['x/*.yml'])).values).to.deep.equal({ list: ['blog', 'a'] });
    await expectError(app.merged(['x/b.yml']), 'IMPORT_NOT_FOUND', 'x/b.yml');
  });

  it('skips optional imports, and warns of a broken one', async () => {
    const importing = (resource, ignore) =>
      makeApp({
        [APP]: `imports: [{ resource: "${resource}", ignore_errors: ${ignore} }]\na: 1`,
        'config/bad.yml': 'b: 1\nwhen@dev: text',
      }).merged();
    for (const resource of ['none.yml', '@NoBundle/a.yml']) {
      expect(await importing(resource, 'not_found')).to.deep.include({ values: { a: 1 }, warnings: [] });
    }
    await expectError(importing('bad.yml', 'not_found'), 'INVALID_CONFIG', 'bad.yml:2:1');
    const { values, warnings } = await importing('bad.yml', true);
    expect(values).to.deep.equal({ a: 1 });
    expect(warnings.join()).to.include('Skipped the import of "bad.yml"');
  });

  it('takes 64 levels of imports and no more, and loads a shared file once', async () => {
    const chain = (levels) => {
      const links = Array.from({ length: levels }, (_, i) => [`${i}.yml`, `imports: [${i + 1}.yml, ${i + 1}.yml]`]);
      return makeApp({ ...Object.fromEntries(links), [`${levels}.yml`]: 'a: [1]' }).merged(['0.yml']);
    };
    expect((await chain(64)).values).to.deep.equal({ a: [1] });
    await expectError(chain(65), 'LIMIT_EXCEEDED', '64 levels');
  });

  it('keeps __proto__ as an ordinary key', async () => {
    const text = '__proto__: { bad: 1 }\na: { <<: { __proto__: { bad: 1 } }, constructor: { prototype: { bad: 1 } } }';
    const config = await makeApp({ 'blog:config.yml': text, [APP]: text }).config();
    expect(Object.keys(config)).to.deep.equal(['__proto__', 'a']);
    expect([{}.bad, config.bad, config.a.bad]).to.deep.equal([undefined, undefined, undefined]);
  });

  for (const [text, code, ...parts] of [
    ['imports: [b.yml]', 'CIRCULAR_IMPORT', `${APP} -> config/b.yml -> ${APP}`],
    ['imports: [c.yml]', 'IMPORT_NOT_FOUND', `${APP}:1:11`, 'config/c.yml'],
    ['imports: ["@BlgBundle/a.yml"]', 'IMPORT_NOT_FOUND', 'Did you mean "BlogBundle"'],
    ['imports: [services.xml]', 'UNSUPPORTED_RESOURCE', 'XML resources are not supported'],
    ['imports: [{ resorce: b.yml }]', 'INVALID_CONFIG', 'Did you mean "resource"'],
    ['imports: b.yml', 'INVALID_CONFIG', 'must be a list'],
    ['- a', 'INVALID_CONFIG', 'map of sections'],
    ['parameters: [a]', 'INVALID_CONFIG', '"parameters" must be a map'],
    ['a: !replce [1]', 'INVALID_YAML', 'Did you mean "!replace"'],
    ['a: !php/const X', 'INVALID_YAML', `${APP}:1:1`, '!php/const'],
    ['when@dev,test: {}', 'INVALID_ENVIRONMENT', `${APP}:1:1`],
  ]) {
    it(`refuses "${text}"`, async () => {
      const app = makeApp({ 'blog:config.yml': '', [APP]: text, 'config/b.yml': 'imports: [config.yml]' });
      await expectError(app.config(), code, 'Fix:', ...parts);
    });
  }
});
