import { expect } from 'chai';
import { planRemoval } from '../../../src/tools/packages/plan-removal.js';
import { locateProject } from '../../../src/autoloader/project/locate.js';
import { expectError, makeProject } from '../../helpers/project.js';
import { startRegistry } from '../../helpers/registry.js';
import { bundle, expectRemoval, makeApp } from './support.js';

describe('bundleboot remove', () => {
  const plan = (app, name) => planRemoval(locateProject(app.dir, 'dev'), name, () => {});
  const withUser = () => makeProject().install('user', bundle('UserBundle'));

  it('refuses while a bundle that is active in any environment requires it', async () => {
    const app = withUser().install(
      'audit',
      bundle('AuditBundle', { options: { environments: 'eu', requires: 'UserBundle' } }),
    );
    await expectError(plan(app, 'user'), 'STILL_REQUIRED', 'AuditBundle (audit) requires UserBundle (in eu)');
    app.editPackageJson((json) => (json.bundleboot = { exclude: ['audit'] }));
    expect((await plan(app, 'user')).leaving).to.deep.equal(['user']);
  });

  it('counts the bundles that only it brought', async () => {
    const app = makeProject()
      .install('user', { ...bundle('UserBundle'), as: null })
      .install(
        'kit',
        bundle('KitBundle', { options: { requires: 'UserBundle' }, json: { dependencies: { user: '1' } } }),
      );
    expect((await plan(app, 'kit')).leaving).to.deep.equal(['kit', 'user']);
    await expectError(plan(app, 'user'), 'INVALID_ARGUMENT', 'It came with kit');
    app.install('blog', bundle('BlogBundle', { options: { requires: 'UserBundle' } }));
    await expectError(plan(app, 'kit'), 'STILL_REQUIRED', 'BlogBundle (blog) requires UserBundle');
  });

  it('suggests the whole name for a part of it', async () => {
    const app = makeProject().install('@acme/memo-bundle', bundle('MemoBundle'));
    for (const name of ['memo', 'memo-bundle', '@acme/memo']) {
      await expectError(plan(app, name), 'INVALID_ARGUMENT', 'Did you mean "@acme/memo-bundle"?');
    }
  });

  it('refuses while a manifest declares it, and lets a broken package go', async () => {
    const app = withUser().write({ 'autoload.json': { bundles: { 'user#UserBundle': '' } } });
    await expectError(plan(app, 'user'), 'STILL_REQUIRED', 'the manifest of app declares UserBundle');
    expect((await plan(app.install('broken', { manifest: '{' }), 'broken')).version).to.equal('1.0.0');
  });

  it('undoes an add with real npm, also when the kept code was lost', async () => {
    const registry = (await startRegistry()).publishPackage('blog', bundle('BlogBundle'));
    const app = makeApp(registry);
    await app.succeed('add', '--', 'blog');
    await expectRemoval(app.remove('.bundleboot/state/kept'));
    registry.close();
  });
});
