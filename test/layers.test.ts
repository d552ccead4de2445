import { readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect } from 'chai';
import { Linter } from 'eslint';
import fastGlob from 'fast-glob';
import toposort from 'toposort';
import ts from 'typescript';
import tseslint from 'typescript-eslint';
import { layers, PLACES } from '../eslint-layers.js';
import { repoRoot } from './helpers/project.js';

/** The layers, lowest first, each with the libraries that it may import. */
const LAYERS = [
  {
    folders: 'support autoloader index.ts',
    libraries: 'ajv fast-glob jsonc-parser pg picomatch semver toposort yaml',
  },
  { folders: 'kernel', libraries: '@fastify ajv commander fastify jsep light-my-request' },
  { folders: 'bundles', libraries: 'bullmq fastify ioredis yaml', publicOnly: true },
  { folders: 'tools' },
];

const ORDER = LAYERS.flatMap(({ folders }) => folders.split(' '));
const PUBLIC = ['index.ts', 'kernel/index.ts'];

const folderOf = (file) => file.split('/')[0];
const layerOf = (file) => LAYERS.find(({ folders }) => folders.split(' ').includes(folderOf(file)));

const files = fastGlob.sync('**/*.ts', { cwd: join(repoRoot, 'src') });
// Type imports and import() count too.
const imports = files.flatMap((from) => {
  const { importedFiles } = ts.preProcessFile(readFileSync(join(repoRoot, 'src', from), 'utf8'));
  return importedFiles.map(({ fileName }) => ({ from, specifier: fileName }));
});
const edges = imports
  .filter(({ specifier }) => specifier.startsWith('.') && specifier.endsWith('.js'))
  .map(({ from, specifier }) => [from, posix.join(from, '..', specifier).replace(/\.js$/, '.ts')]);

const linter = new Linter({ cwd: repoRoot });
const config = {
  files: ['**/*.ts'],
  languageOptions: { parser: tseslint.parser },
  plugins: { bundleboot: { rules: { layers } } },
  rules: { 'bundleboot/layers': 'error' },
};

/** What ESLint says of an import. */
function lint(from, to, form = "import 'X'") {
  const code = form.replace('X', `./${posix.relative(posix.dirname(from), to).replace(/ts$/, 'js')}`);
  return linter.verify(code, config, join(repoRoot, 'src', from)).map(({ message }) => message);
}

describe('the source', () => {
  it('has each folder in a layer', () => {
    expect([...new Set(files.map(folderOf))]).to.have.members(ORDER);
  });

  it('has each stage and tool in the order that ESLint knows', () => {
    const folders = files.flatMap((file) => /^(?:autoloader|bundles|tools)\/[^/]+\//.exec(file) ?? []);
    expect(PLACES).to.include.members([...new Set(folders)]);
  });

  it('imports only downwards, and through the doors', () => {
    const faults = files.flatMap((file) => {
      const code = imports.flatMap(({ from, specifier }) => (from === file ? `import '${specifier}';` : []));
      return linter
        .verify(code.join(''), config, join(repoRoot, 'src', file))
        .map(({ message }) => `${file}: ${message}`);
    });
    expect(faults).to.eql([]);
  });

  for (const [from, to, message] of [
    ['support/once.ts', 'autoloader/boot.ts', 'support/ lies below autoloader/'],
    ['autoloader/config/origins.ts', 'autoloader/plan/plan.ts', 'lies below autoloader/plan/'],
    ['autoloader/boot.ts', 'kernel/index.ts', 'lies below kernel/'],
    ['kernel/kernel.ts', 'autoloader/supply.ts', 'only through index.ts or autoloader/host.ts'],
    ['bundles/webhook/index.ts', 'autoloader/host.ts', 'only through index.ts'],
    ['bundles/webhook/index.ts', 'support/once.ts', 'only through index.ts'],
    ['bundles/webhook/index.ts', 'bundles/serializer/index.ts', 'stands alone'],
    ['tools/check/modules.ts', 'kernel/kernel.ts', 'kernel/tooling.ts'],
  ]) {
    it(`may not import ${to} in ${from}, in any form`, () => {
      for (const form of ["import 'X'", "import('X')", "export * from 'X'", "type T = import('X').T"]) {
        expect(lint(from, to, form).join(), form).to.include(message);
      }
    });
  }

  it('has no import cycle', () => {
    expect(toposort.array(files, edges)).to.have.length(files.length);
  });

  it('gives the two bundles only what any bundle can import', () => {
    const outward = edges.filter(([from, to]) => layerOf(from).publicOnly && folderOf(to) !== folderOf(from));
    expect([...new Set(outward.map(([, to]) => to))]).to.have.members(PUBLIC);
  });

  it("keeps each layer's libraries out of the layers below it", () => {
    const strangers = imports.filter(({ from, specifier }) => {
      const allowed = layerOf(from).libraries?.split(' ');
      return allowed && !/^(\.|node:)/.test(specifier) && !allowed.includes(specifier.split('/')[0]);
    });
    expect(strangers).to.eql([]);
  });
});

describe('the build', () => {
  /** The packages that an entry of dist/ can come to load, on any path. */
  function librariesOf(...entries) {
    const found = new Set(entries.map((entry) => `./${entry}`));
    for (const file of found) {
      if (!file.startsWith('.')) continue;
      const { importedFiles } = ts.preProcessFile(readFileSync(join(repoRoot, 'dist', file), 'utf8'));
      for (const { fileName } of importedFiles) found.add(fileName);
    }
    return [...new Set([...found].filter((each) => !/^(\.|node:)/.test(each)).map((each) => each.split('/')[0]))];
  }

  it('keeps the kernel out of the autoloader, and the parsers out of what a bundler follows', () => {
    expect(librariesOf('index.js')).to.have.members(['pg', 'semver']);
    expect(LAYERS[0].libraries.split(' ')).to.include.members(librariesOf('index.js', 'planning.js'));
    expect(librariesOf('kernel.js')).to.have.members([
      '@fastify',
      'ajv',
      'commander',
      'fastify',
      'jsep',
      'light-my-request',
      'pg',
      'semver',
    ]);
  });
});
