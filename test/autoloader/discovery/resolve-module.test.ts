import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import fc from 'fast-check';
import { resolveModule } from '../../../src/autoloader/discovery/resolve-module.js';
import { Reader } from '../../../src/support/files/reader.js';
import { autoload, bootNames, declaring } from '../../helpers/autoload.js';
import { spawnBoot } from '../../helpers/booting.js';
import { expectError, makeProject, repoRoot } from '../../helpers/project.js';
import { cleanUp, makeKernel } from '../../kernel/support.js';

const CASES = Number(process.env.BUNDLEBOOT_SEEDS ?? 150);
const FILES = ['a.js', 'b.js', 'a b.js', 'd/a.js', 'd/index.js', 'd/y/index.js', 'd/y/a.js', 'e/a.js', 'e/index.js'];
const PATHS = ['./a.js', './b.js', './d/*', './d/*.js', './d/*/index.js', './e/*', './*'];
const ODD = ['./missing.js', './a%20b.js', './a.js?v=1', './d//a.js', './d/../a.js', './%2e/a.js', '../a.js', '/a.js'];
const FOREIGN = ['dep', 'dep/*', 'dep/a.js', 'node:fs', './node_modules/dep/a.js', 'a.js'];
const CONDITIONS = [
  'node',
  'import',
  'require',
  'default',
  'default',
  'browser',
  'types',
  'module-sync',
  'node-addons',
];
const KEYS = ['x', 'x/*', 'x/y/*', 'x/*/index.js', 'x/*.js', 'x/a.js', 'x/', 'x*', 'x/*/*'];
const REQUESTS = ['x', 'x/a.js', 'x/y/index.js', 'x/y/a.js', 'x/index.js', 'xa.js', 'x/../a.js', 'x/a%20b.js', 'z'];

const record = (keys, values) =>
  fc.array(fc.tuple(fc.constantFrom(...keys), values), { minLength: 1, maxLength: 4 }).map(Object.fromEntries);
const { target } = fc.letrec((tie) => ({
  target: fc.oneof(
    { maxDepth: 3 },
    { weight: 6, arbitrary: fc.constantFrom(...PATHS) },
    { weight: 2, arbitrary: fc.constantFrom(...ODD, ...FOREIGN, null, null, false, { 0: './a.js' }) },
    { weight: 2, arbitrary: fc.array(tie('target'), { maxLength: 3 }) },
    { weight: 4, arbitrary: record(CONDITIONS, tie('target')) },
  ),
}));
const subpaths = ['.', ...KEYS.map((key) => `./${key}`)];
const maps = fc.record({
  exports: fc.oneof(
    { weight: 8, arbitrary: record(subpaths, target) },
    // Versions of Node.js differ on `"exports": false`.
    { weight: 2, arbitrary: target.filter(Boolean) },
    { weight: 1, arbitrary: record(['.', './x', 'node'], target) },
  ),
  imports: record(
    KEYS.map((key) => `#${key}`),
    target,
  ),
});

/** Prints what Node.js resolves each request to: for `import`, or else, where that has no match, for `require()`. */
const ASK_NODE = `
  import { readFileSync } from 'node:fs';
  import { createRequire } from 'node:module';
  import { fileURLToPath } from 'node:url';
  const resolve = ([request, parent]) => {
    try {
      try {
        return fileURLToPath(import.meta.resolve(request, parent));
      } catch (error) {
        if (!/NOT_EXPORTED|NOT_DEFINED/.test(error.code)) return null;
        return createRequire(parent).resolve(request);
      }
    } catch (error) {
      return error.code === 'MODULE_NOT_FOUND' ? 'missing' : null;
    }
  };
  console.log(JSON.stringify(JSON.parse(readFileSync('requests.json', 'utf8')).map(resolve)));`;

describe('resolving modules', () => {
  afterEach(cleanUp);

  it('gives the files that Node.js gives, for random "exports" and "imports"', async function () {
    this.timeout(600_000);
    const files = Object.fromEntries(FILES.map((file) => [file, '']));
    const app = makeProject({ 'ask.js': ASK_NODE }).install('dep', {
      files,
      json: { exports: { '.': './b.js', './*': './*' } },
    });
    const cases = fc.sample(maps, { seed: 18, numRuns: CASES }).flatMap((json, index) => {
      app.install(`p${index}`, { json, files, as: null });
      return [
        { json, request: `p${index}`, from: '.' },
        ...REQUESTS.map((each) => ({ json, request: `p${index}/${each}`, from: '.' })),
        ...REQUESTS.map((each) => ({ json, request: `#${each}`, from: `node_modules/p${index}` })),
      ];
    });
    app.write({
      'requests.json': cases.map(({ request, from }) => [request, pathToFileURL(app.path(from, 'a.js')).href]),
    });
    const { stdout, stderr } = await app.node(['--experimental-import-meta-resolve', '--no-warnings', 'ask.js']);
    expect(stderr).to.equal('');
    const reader = new Reader(app.dir);
    const counts = { found: 0, refused: 0 };
    for (const [index, theirs] of JSON.parse(stdout).entries()) {
      const { json, request, from } = cases[index];
      let ours = null;
      try {
        ours = app.path(resolveModule(reader, request, from));
      } catch (error) {
        expect(error.code, error.stack).to.equal('MODULE_NOT_FOUND');
      }
      // Where Node.js names a file that is not there, Bundleboot goes on to try endings.
      if (theirs !== null && reader.kind(theirs) !== 'file') continue;
      expect(ours, `${request} in ${JSON.stringify(json)}`).to.equal(theirs && app.path(reader.realpath(theirs)));
      counts[theirs === null ? 'refused' : 'found']++;
    }
    expect(Math.min(counts.found, counts.refused), JSON.stringify(counts)).to.be.above(CASES * 2);
  });

  it('goes on after a nested condition without a match, prefers the longer prefix, and skips an invalid alternative', async () => {
    const exports = {
      '.': { node: { browser: './b.js' }, default: './index.js' },
      './x/*/index.js': './b.js',
      './x/y/*': './*',
      './list': ['std:list', './index.js'],
      './bad': 'index.js',
    };
    const files = { 'b.js': 'throw new Error("The wrong file");' };
    const bundles = { ABundle: '', 'lib/x/y/index.js#BBundle': '', 'lib/list#CBundle': '' };
    const options = { json: { exports }, files, exports: ['ABundle', 'BBundle', 'CBundle'] };
    const app = makeProject().install('lib', declaring(bundles, options));
    expect(await bootNames(app)).to.eql(['ABundle', 'BBundle', 'CBundle']);
    app.write({ 'autoload.json': { bundles: { 'lib/bad': '' } } });
    await expectError(bootNames(app), 'MODULE_NOT_FOUND', '"exports" of lib', '"index.js" does not start with "./"');
  });

  it('takes #imports in services, controllers and manifests, and notices when they change', async () => {
    const source = (word) => `export default class { word = '${word}' }
      export class Pages { show() { return '${word}'; } }
      export class WordBundle {}`;
    const project = makeProject({
      'src/one.js': source('one'),
      'src/two.js': source('two'),
      'autoload.json': { bundles: { '#words#WordBundle': '' } },
      'config/config.yml': "services:\n  word: { class: '#words', public: true }",
      'config/routing.yml': "page: { path: /, controller: '#words#Pages::show' }",
    });
    for (const word of ['one', 'two']) {
      project.editPackageJson((json) => (json.imports = { '#words': `./src/${word}.js` }));
      const kernel = makeKernel({ project });
      await kernel.boot();
      expect(kernel.container.get('word').word).to.equal(word);
      expect((await kernel.container.get('fastify').inject('/')).body).to.equal(word);
      expect(await bootNames(project)).to.eql(['WordBundle']);
    }
    project.write({ 'autoload.json': { bundles: { '#wrods#WordBundle': '' } } });
    await expectError(autoload(project).getPlan(), 'MODULE_NOT_FOUND', 'no "#wrods"', 'Did you mean "#words"?');
  });

  it("takes a local bundle's #imports from the nearest package.json", () => {
    const app = makeProject({ 'db.js': '', 'bundles/blog/autoload.json': {} });
    app.editPackageJson((json) => (json.imports = { '#db': './db.js' }));
    expect(resolveModule(new Reader(app.dir), '#db', 'bundles/blog')).to.equal('db.js');
  });

  it('leaves a link in the path with --preserve-symlinks, so that a linked package finds the peers of the app', async () => {
    const files = { 'index.js': "import 'peer'; export class BlogBundle {}" };
    const app = makeProject()
      .install('peer')
      .install('blog', declaring('BlogBundle', { at: '../blog', files, json: { peerDependencies: { peer: '*' } } }));
    app.link('node_modules/blog', app.path('../blog')).link('../blog/node_modules/blog', app.path('../blog'));
    expect((await spawnBoot(app)).error.message).to.include("Cannot find package 'peer'");
    const build = `${repoRoot}/dist/index.js`;
    for (const way of [{ node: ['--preserve-symlinks'] }, { env: { NODE_PRESERVE_SYMLINKS: '1' } }]) {
      expect((await spawnBoot(app, { build, ...way })).bundles).to.eql(['BlogBundle']);
    }
  });

  it('lets an app refer to a dependency that has its own name', async () => {
    const app = makeProject({
      'package.json': { name: 'blog-bundle', type: 'module' },
      'index.js': '',
      'own.js': 'export default {};',
    });
    app.install('blog-bundle', { exports: ['BlogBundle'], files: { 'extra.js': 'export default {};' } });
    for (const reference of ['blog-bundle#BlogBundle', 'BlogBundle']) {
      app.write({ 'autoload.json': { bundles: { [reference]: '', './own.js': { name: 'OwnBundle' } } } });
      const { bundles } = await autoload(app).getPlan();
      expect(bundles.map(({ dir }) => dir)).to.eql([app.path('node_modules/blog-bundle'), app.dir]);
      expect(await bootNames(app)).to.eql(['BlogBundle', 'OwnBundle']);
    }
    expect(resolveModule(new Reader(app.dir), 'blog-bundle/extra.js', '.')).to.equal(
      'node_modules/blog-bundle/extra.js',
    );
  });
});
