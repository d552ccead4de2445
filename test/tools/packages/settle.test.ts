import { expect } from 'chai';
import { settle } from '../../../src/tools/packages/settle.js';
import { locateProject } from '../../../src/autoloader/project/locate.js';
import { expectError, makeProject } from '../../helpers/project.js';

const manifest = { bundles: { BlogBundle: '' } };
const config = (file, text) => ({ manifest, files: { [`Resources/config/${file}`]: text } });

const settleIn = (app, input = {}) =>
  settle(locateProject(app.dir, 'dev'), { name: 'blog', bundles: [], faults: [], ...input }, () => {});

describe('validating a package that was just installed', () => {
  const cases = {
    'no manifest': [{}, 'INVALID_MANIFEST', 'no autoload.json'],
    'an invalid manifest': [{ manifest: { bundles: {} } }, 'INVALID_MANIFEST', 'is empty'],
    'invalid YAML for another environment': [config('config_stage.yml', 'a: [1'), 'INVALID_YAML', 'config_stage.yml'],
    'a missing export': [{ manifest, exports: ['Other'] }, 'EXPORT_NOT_FOUND', 'Its exports are: Other'],
    'a missing controller': [config('routing.yml', 'a: { path: /, controller: ./c.js#f }'), 'MODULE_NOT_FOUND', 'c.js'],
    'an unmet requirement in prod': [
      { manifest: { bundles: { BlogBundle: { environments: 'prod', requires: 'UserBundle' } } } },
      'MISSING_REQUIREMENT',
      'requires UserBundle',
    ],
    'another Node.js': [{ manifest, json: { engines: { node: '<10' } } }, 'MISSING_REQUIREMENT', 'Node.js <10'],
    'a missing peer': [
      { manifest, json: { peerDependencies: { 'acme-db': '^2' } } },
      'MISSING_REQUIREMENT',
      'acme-db ^2',
    ],
    "a version outside the catalog's range": [{ manifest, version: '3.0.0' }, 'NOT_IN_CATALOG', '3.0.0'],
  };
  for (const [title, [options, code, part]] of Object.entries(cases)) {
    it(`refuses ${title} before anything is written`, async () => {
      const app = makeProject().install('blog', options);
      const before = app.tree();
      await expectError(settleIn(app, { range: '^1' }), code, part);
      expect(app.tree()).to.deep.equal(before);
    });
  }

  it("accepts a plugin that the app's manifest declares, with an optional peer missing", async () => {
    const json = { peerDependencies: { 'acme-db': '^2' }, peerDependenciesMeta: { 'acme-db': { optional: true } } };
    const app = makeProject({ 'autoload.json': { bundles: { blog: '' } } });
    app.install('blog', { json, files: { 'index.js': 'export default async (app) => {};' } });
    expect((await settleIn(app)).bundles).to.deep.equal([{ name: 'BlogBundle', package: 'blog', version: '1.0.0' }]);
  });
});
