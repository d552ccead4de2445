import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import fastGlob from 'fast-glob';
import { autoload } from '../../helpers/autoload.js';
import { makeProject } from '../../helpers/project.js';

describe('the real manifests', () => {
  const corpus = process.env.BUNDLEBOOT_CORPUS;
  if (!corpus) throw new Error('Set BUNDLEBOOT_CORPUS to the folder that holds bootstrap-bundles/.');
  const cwd = join(corpus, 'bootstrap-bundles');
  const files = fastGlob.sync('**/autoload.json', { cwd }).sort();

  it('are 28', () => expect(files).to.have.length(28));

  for (const file of files) {
    it(`${file} loads its stand-in classes in the right environments`, async () => {
      const manifest = readFileSync(join(cwd, file));
      const declared = Object.entries(JSON.parse(manifest.toString()).bundles).map(([key, { environments }]) => ({
        name: key.split('\\').at(-1),
        environments: [environments].flat(),
      }));
      // The first class is the package's own. The others are other vendors', so each gets a package that it spells.
      const [own, ...others] = declared.map(({ name }) => name);
      const packageOf = (name) => `@vendor/${name.replace(/(?<=[a-z])(?=[A-Z])/g, '-').toLowerCase()}`;
      const dependencies = Object.fromEntries(others.map((name) => [packageOf(name), '*']));
      const project = makeProject().install('stand-in', { manifest, exports: [own], json: { dependencies } });
      for (const name of others) project.install(packageOf(name), { as: null, exports: [name] });

      const named = declared.flatMap(({ environments }) => environments).filter((name) => name !== 'all');
      for (const environment of new Set(['dev', 'prod', 'test', ...named])) {
        const autoloader = autoload(project, environment);
        const expected = declared.filter(
          ({ environments }) => environments.includes('all') || environments.includes(environment),
        );
        expect(
          (await autoloader.getBundles()).map((each) => each.constructor.name),
          environment,
        ).to.eql(expected.map(({ name }) => name));
        expect(autoloader.warnings).to.eql([]);
      }
    });
  }
});
