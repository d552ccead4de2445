import { expect } from 'chai';
import { autoload, bootNames, declaring } from '../../helpers/autoload.js';
import { expectError, makeProject } from '../../helpers/project.js';

const FILE = 'node_modules/blog/autoload.json';
const withManifest = (manifest) => makeProject().install('blog', { manifest, exports: ['BlogBundle', 'Other'] });
const options = (value) => JSON.stringify({ bundles: { BlogBundle: value } });

describe('a bad manifest is refused before anything is written', () => {
  const cases = [
    ['a missing comma', '{\n  "bundles": {\n    "A": ""\n    "B": ""\n  }\n}', 'INVALID_JSON', `${FILE}:4:5`, 'comma'],
    ['single quotes', "{ 'bundles': {} }", 'INVALID_JSON', `${FILE}:1:3`, 'single quotes'],
    ['typographic quotes', '{ “bundles”: {} }', 'INVALID_JSON', 'typographic'],
    ['a single backslash', '{ "bundles": { "Acme\\Blog": "" } }', 'INVALID_JSON', 'doubled'],
    ['an empty file', '', 'INVALID_JSON', 'empty'],
    ['conflict markers', '{\n<<<<<<< HEAD\n}', 'INVALID_JSON', 'conflict markers'],
    [
      'a code page',
      Buffer.from('{ "bundles": { "Caf\xe9": "" } }', 'latin1'),
      'INVALID_ENCODING',
      `${FILE}:1:20`,
      'code page',
    ],
    ['a list', '[]', 'INVALID_MANIFEST', 'must be an object'],
    ['no bundles', '{}', 'INVALID_MANIFEST', 'has no "bundles"'],
    ['empty bundles', '{ "bundles": {} }', 'INVALID_MANIFEST', '"bundles" is empty'],
    ['bundles as a list', '{ "bundles": ["BlogBundle"] }', 'INVALID_MANIFEST', `${FILE}:1:3`, 'must be an object'],
    ['false for options', options(false), 'INVALID_MANIFEST', 'an object of options'],
    ['a word for options', options('dev'), 'INVALID_MANIFEST', '"environments"'],
    [
      'a number as an environment',
      options({ environments: [1] }),
      'INVALID_MANIFEST',
      'An item of "environments" must be a string',
    ],
    [
      'a path as an environment',
      options({ environments: '../x' }),
      'INVALID_MANIFEST',
      `${FILE}:1:27`,
      'no plain word',
    ],
    [
      'a misspelt key',
      options({ enviroments: ['dev'] }),
      'INVALID_MANIFEST',
      `${FILE}:1:27`,
      'Did you mean "environments"?',
    ],
    ['a shortened key', options({ env: 'dev' }), 'INVALID_MANIFEST', 'Did you mean "environments"?'],
    ['a misspelt top key', '{ "bundels": {} }', 'INVALID_MANIFEST', 'Did you mean "bundles"?'],
    [
      'a bundle option at the top',
      '{ "bundles": { "BlogBundle": "" }, "environments": ["dev"] }',
      'INVALID_MANIFEST',
      'inside',
    ],
    [
      'a repeated option',
      '{"bundles":{"BlogBundle":{"environments":"dev","environments":"all"}}}',
      'INVALID_MANIFEST',
      'twice',
    ],
    [
      'a fault in the first of two listings',
      '{"bundles":{"BlogBundle":{"enviroments":"dev"},"BlogBundle":""}}',
      'INVALID_MANIFEST',
      'Did you mean',
    ],
    [
      'a fractional priority',
      '{ "bundles": { "BlogBundle": "" }, "routing": { "priority": "1.5" } }',
      'INVALID_MANIFEST',
      'an integer',
    ],
    ['an absolute path', '{ "bundles": { "/x.js#A": "" } }', 'INVALID_MANIFEST', 'no reference'],
    [
      'a missing module',
      '{ "bundles": { "./indx.js#A": "" } }',
      'MODULE_NOT_FOUND',
      `${FILE}:1:16`,
      'Did you mean "index.js"?',
    ],
    ['a missing package', '{ "bundles": { "@no/such": "" } }', 'MODULE_NOT_FOUND', '@no/such is not installed'],
    [
      'a missing action manager',
      '{ "bundles": { "BlogBundle": "" }, "actionManager": "./a.js#A" }',
      'MODULE_NOT_FOUND',
      `${FILE}:1:36`,
    ],
    ['more than 1 MiB', options('') + ' '.repeat(2 ** 20), 'LIMIT_EXCEEDED', '1 MiB'],
    ['deep nesting', '['.repeat(500_000), 'LIMIT_EXCEEDED', '64 levels'],
    [
      '5,001 bundles',
      { bundles: Object.fromEntries(Array.from({ length: 5001 }, (_, i) => [`B${i}`, ''])) },
      'LIMIT_EXCEEDED',
      '5000',
    ],
  ];
  for (const [title, manifest, code, ...parts] of cases) {
    it(`for ${title}`, async () => {
      const project = withManifest(manifest);
      const error = await expectError(autoload(project).getBundles(), code, '\nFix: ', ...parts);
      expect(error).to.include({ package: 'blog', file: FILE });
      expect([project.has('config'), project.has('.bundleboot')]).to.eql([false, false]);
    });
  }

  it('for a name that spells two dependencies', async () => {
    const json = { dependencies: { '@a/menu-bundle': '*', '@b/menu-bundle': '*' } };
    const project = makeProject().install('p', declaring('MenuBundle', { json }));
    await expectError(autoload(project).getPlan(), 'INVALID_MANIFEST', '@a/menu-bundle or of @b/menu-bundle');
  });

  it('for broken YAML in any package', async () => {
    const files = { 'Resources/config/routing.yml': 'home:\n\tpath: /' };
    const project = withManifest(options('')).install('z', declaring('ZBundle', { files }));
    await expectError(
      autoload(project).getBundles(),
      'INVALID_YAML',
      'z: node_modules/z/Resources/config/routing.yml:2',
    );
    expect(project.has('config')).to.equal(false);
  });
});

describe('a bundle that cannot be loaded', () => {
  it('lists the exports that exist', async () => {
    const project = withManifest({ bundles: { BlogBundel: '' } });
    await expectError(
      autoload(project).getBundles(),
      'EXPORT_NOT_FOUND',
      FILE,
      'BlogBundle, Other',
      'Did you mean "BlogBundle"?',
    );
  });

  it('names the package whose module or constructor throws', async () => {
    const broken = (source) =>
      autoload(makeProject().install('blog', declaring('B', { files: { 'index.js': source } })));
    await expectError(broken('throw new Error("at import")').getBundles(), 'LOAD_FAILED', 'blog: ', 'at import');
    await expectError(
      broken('export class B { x = y }').getBundles(),
      'LOAD_FAILED',
      'constructor of B',
      'y is not defined',
    );
  });
});

describe('a manifest as people save it', () => {
  const clean = '{\n  "bundles": {\n    "CaféBundle": { "environments": ["dev"] }\n  }\n}\n';
  const variants = {
    'a byte-order mark': `\uFEFF${clean}`,
    CRLF: clean.replaceAll('\n', '\r\n'),
    'UTF-16 LE': Buffer.from(`\uFEFF${clean}`, 'utf16le'),
    'UTF-16 BE': Buffer.from(`\uFEFF${clean}`, 'utf16le').swap16(),
    'UTF-16 without a mark': Buffer.from(clean, 'utf16le'),
    'decomposed accents': clean.normalize('NFD'),
    'comments and trailing commas': `// ours\n${clean.replace('"] }', '",], /* only */ },')}`,
    '"Dev"': clean.replace('dev', 'Dev'),
  };
  for (const [title, manifest] of Object.entries(variants)) {
    it(`gives the same result with ${title}`, async () => {
      const project = makeProject().install('p', { manifest, exports: ['CaféBundle'] });
      expect([await bootNames(project, 'dev'), await bootNames(project, 'prod')]).to.eql([['CaféBundle'], []]);
    });
  }

  it('gives a bundle that is listed twice the union, and a warning', async () => {
    const project = withManifest(
      '{"bundles":{"BlogBundle":{"environments":"dev"},\n"BlogBundle":{"environments":"test"}}}',
    );
    const { bundles, warnings } = await autoload(project).getPlan();
    expect(bundles.map(({ environments }) => environments)).to.eql([['dev', 'test']]);
    expect(warnings.join()).to.include(`${FILE}:2:1: BlogBundle is listed twice`);
  });

  it('warns of an unknown key, and lets __proto__ pollute nothing', async () => {
    const autoloader = autoload(
      withManifest('{"$schema":"x","bundles":{"BlogBundle":{"__proto__":{"environments":"test"}}},"author":1}'),
    );
    expect(await autoloader.getBundles()).to.have.length(1);
    expect(autoloader.warnings.join()).to.include('Unknown key "author"').and.include('Unknown key "__proto__"');
    expect({}.environments).to.equal(undefined);
  });
});
