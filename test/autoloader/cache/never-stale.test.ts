import { statSync, unlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { expect } from 'chai';
import fc from 'fast-check';
import { cacheKey } from '../../../src/autoloader/cache/cache-key.js';
import { readCache } from '../../../src/autoloader/cache/read-cache.js';
import { inspectProject } from '../../../src/autoloader/plan/inspect-project.js';
import { locateProject } from '../../../src/autoloader/project/locate.js';
import { autoload, declaring } from '../../helpers/autoload.js';
import { makeProject } from '../../helpers/project.js';

const LONG_AGO = new Date('2020-01-01');

/** Changes a file in place, keeping its inode, its size and its modification time. */
function editInSecret(project, name, text) {
  if (!project.has(name)) return;
  const { size, mtime } = statSync(project.path(name));
  writeFileSync(project.path(name), text.padEnd(size));
  utimesSync(project.path(name), mtime, mtime);
}

function bundle(project, id, n, more = {}) {
  const files = {
    'Resources/config/config.yml': `imports: [inner.yml]\nb${id}: ${n}`,
    'Resources/config/inner.yml': `inner${id}: ${n}`,
    'Resources/config/routing.yml': `r${id}: { path: /${n} }`,
  };
  project.install(
    `b${id}`,
    declaring(
      { [`B${id}`]: { overrides: ['B9'] } },
      { version: `1.0.${n}`, json: { dependencies: { helper: '*' } }, files, ...more },
    ),
  );
  for (const name of [...Object.keys(files), 'autoload.json'])
    utimesSync(project.path(more.at ?? `node_modules/b${id}`, name), LONG_AGO, LONG_AGO);
}

const shipped = (id, name) => `node_modules/b${id}/Resources/config/${name}`;
const ifThere = (project, folder, files) => project.has(folder) && project.write(files, folder);

/** Each takes the project, one of three package numbers, and a digit that no change before it used. */
const CHANGES = {
  'a package added or upgraded': (project, id, n) => bundle(project, id, n),
  'a package removed': (project, id) => project.uninstall(`b${id}`),
  'a package deleted but declared': (project, id) => project.remove(`node_modules/b${id}`),
  'a package relinked': (project, id, n) => {
    bundle(project, id, n, { at: `../store/${id}-${n}` });
    project.remove(`node_modules/b${id}`).link(`node_modules/b${id}`, project.path(`../store/${id}-${n}`));
  },
  'a version edited': (project, id, n) =>
    ifThere(project, `node_modules/b${id}`, { 'package.json': { type: 'module', version: `2.0.${n}` } }),
  'a manifest added to an ordinary package': (project) =>
    project.write({ 'node_modules/plain/autoload.json': { bundles: { Plain: '' } } }),
  'a nested package upgraded by npm to a version with a manifest': (project, _, n) =>
    project.write({
      'node_modules/plain/node_modules/deep/autoload.json': { bundles: { Deep: '' } },
      'node_modules/.package-lock.json': { n },
    }),
  'a manifest added to a stray package': (project) =>
    project.write({ 'node_modules/stray/autoload.json': { bundles: { Stray: '' } } }),
  'a manifest added to a dependency of a bundle': (project) =>
    project.write({ 'node_modules/helper/autoload.json': { bundles: { Helper: '' } } }),
  'a manifest added by hand to a nested package': (project) =>
    project.write({ 'node_modules/plain/node_modules/deep/autoload.json': { bundles: { Deep: '' } } }),
  'a manifest added to the app': (project) => project.write({ 'autoload.json': { bundles: { 'plain#Second': '' } } }),
  'a manifest edited': (project, id, n) =>
    editInSecret(project, `node_modules/b${id}/autoload.json`, `{"bundles":{"B${id}":{"name":"N${id}${n}"}}}`),
  'a local bundle added': (project, id) =>
    project.install(`l${id}`, declaring(`L${id}`, { as: null, at: `bundles/l${id}` })),
  'a setting edited': (project, id) => project.editPackageJson((json) => (json.bundleboot = { exclude: [`b${id}`] })),
  'shipped config edited': (project, id, n) => editInSecret(project, shipped(id, 'config.yml'), `b${id}: ${n}`),
  'shipped routing edited': (project, id, n) =>
    editInSecret(project, shipped(id, 'routing.yml'), `r${id}: { path: /${n} }`),
  'an imported file edited': (project, id, n) => editInSecret(project, shipped(id, 'inner.yml'), `inner${id}: ${n}`),
  'a file shipped for the environment': (project, id, n) =>
    ifThere(project, shipped(id, ''), { 'config_dev.yml': `dev: ${n}` }),
  'a copy edited': (project, id, n) => editInSecret(project, `config/bundles/config/dev/b${id}.yml`, `copy: ${n}`),
  'a copy deleted': (project, id) => project.remove(`config/bundles/routing/dev/b${id}.yml`),
  'lock.json deleted': (project) => project.remove('config/bundles/lock.json'),
  "the app's config edited": (project, _, n) => editInSecret(project, 'config/more/a.yml', `a: ${n}`),
  "the app's config for the environment added": (project, _, n) =>
    project.write({ 'config/config_dev.yml': `app: ${n}` }),
  "the app's routing added": (project, _, n) =>
    project.write({ 'config/routing.yml': `all: { resource: ., type: bootstrap, prefix: /${n} }` }),
  'a file that a glob matches added': (project, id, n) =>
    project.write({ [`config/more/sub${id}/${n}.yml`]: `more: [${n}]` }),
  'a file that a glob matched deleted': (project) =>
    project.has('config/more/a.yml') && unlinkSync(project.path('config/more/a.yml')),
};

function startingProject() {
  const project = makeProject({ 'config/config.yml': 'imports: ["more/**/*.yml"]', 'config/more/a.yml': 'a: 0' })
    .install('plain', { exports: ['Plain', 'Second'], json: { dependencies: { deep: '*' } } })
    .install('stray', { as: null, exports: ['Stray'] })
    .install('helper', { as: null, exports: ['Helper'] })
    .install('deep', { as: null, at: 'node_modules/plain/node_modules/deep' });
  bundle(project, 0, 0);
  bundle(project, 1, 0);
  utimesSync(project.path('config/more/a.yml'), LONG_AGO, LONG_AGO);
  return project;
}

const cached = (project) => readCache(project.dir, cacheKey(locateProject(project.dir, 'dev'), []));
const loaded = ({ plan, ...files }) => JSON.parse(JSON.stringify({ ...plan, ...files, skipped: null, warnings: null }));

/** Boots, and holds what the cache then has against a fresh look at the disk. */
async function bootAndCompare(project) {
  await autoload(project).getConfig();
  const { snapshot, changes } = await inspectProject(locateProject(project.dir, 'dev'), []);
  expect(loaded(await cached(project))).to.eql(loaded(snapshot));
  expect(await autoload(project).getPlan()).to.deep.include({
    skipped: snapshot.plan.skipped,
    warnings: snapshot.plan.warnings,
  });
  expect(changes).to.eql([]);
}

describe('the cache is never stale', () => {
  for (const [title, change] of Object.entries(CHANGES)) {
    it(`after ${title}`, async () => {
      const project = startingProject();
      await bootAndCompare(project);
      change(project, 0, 1);
      // Such a manifest is skipped, so a boot need not look for it; getPlan() does.
      if (!title.includes('by hand to a nested')) expect(await cached(project)).to.equal(undefined);
      await bootAndCompare(project);
    });
  }

  it('over random changes', async () => {
    const step = fc.tuple(fc.constantFrom(...Object.keys(CHANGES)), fc.nat(2), fc.boolean());
    await fc.assert(
      fc.asyncProperty(fc.array(step, { minLength: 8, maxLength: 9 }), async (steps) => {
        const project = startingProject();
        await bootAndCompare(project);
        for (const [index, [title, id, boots]] of steps.entries()) {
          CHANGES[title](project, id, index + 1);
          if (boots || index === steps.length - 1) await bootAndCompare(project);
        }
      }),
      { seed: 5, numRuns: 20, endOnFailure: true },
    );
  });
});
