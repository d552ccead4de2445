import { expect } from 'chai';
import { queueEvent } from '../../../src/autoloader/actions/events.js';
import { boot, installActions, LEDGER } from '../../helpers/booting.js';
import { expectError, makeProject } from '../../helpers/project.js';

function withManager(source, actionManager = './actions.js#Actions') {
  return makeProject().install('blog', {
    manifest: { bundles: { BlogBundle: '' }, actionManager },
    files: { 'actions.js': source },
  });
}

describe('an action manager that cannot be used', () => {
  it('is reported with the cause if its constructor throws', async () => {
    const app = withManager('export class Actions { constructor() { throw new Error("no database"); } }');
    const error = await expectError(boot(app), 'LOAD_FAILED', 'blog', 'Actions threw: no database');
    expect(error.cause.message).to.equal('no database');
  });

  it('is refused if it is no class', async () => {
    await expectError(boot(withManager('export const Actions = "setup";')), 'INVALID_MANIFEST', 'Actions is no class');
  });

  it('is refused if it lies in an excluded package', async () => {
    const app = withManager('', 'setup#Actions').install('setup', { exports: ['Actions'] });
    const booting = boot(app, 'dev', { exclude: ['setup'] });
    await expectError(booting, 'INVALID_MANIFEST', 'setup is matched by the "exclude" setting', 'exclude blog too');
  });

  it('is refused before its install if its uninstall actions could not be kept', async () => {
    const app = withManager('', 'setup#Actions').install('setup', {
      files: {
        'index.js': `export class Actions {
          packageInstalledPreBoot() { throw new Error('It ran.'); }
          packageUninstalledPreBoot() {}
        }`,
      },
    });
    await expectError(boot(app), 'INVALID_MANIFEST', 'node_modules/setup/index.js lies outside it', 'it has none');
  });
});

describe('a package whose uninstall actions are not kept', () => {
  it('is not set up until the copy can be written', async () => {
    const app = installActions(makeProject({ '.bundleboot/state/kept': 'a file in the way' }), 'blog');
    await expectError(boot(app), 'WRITE_FAILED', '.bundleboot/state/kept/blog@1.0.0');
    expect((await boot(app.remove('.bundleboot/state/kept'))).ran).to.eql(['blog install', 'blog installPost']);
  });

  it('leaves a warning with both ways out once it is uninstalled, and the app boots', async () => {
    const app = installActions(makeProject(), 'blog');
    await boot(app);
    const ledger = app.json(LEDGER);
    delete ledger.environments.dev.blog.setUp.kept;
    const { warnings, ran } = await boot(app.write({ [LEDGER]: ledger }).uninstall('blog'));
    expect(ran).to.eql([]);
    expect(warnings.join()).to.include('actions uninstall blog --env dev').and.include('actions forget blog --env dev');
  });

  it('leaves a warning if only its post-boot uninstall action is owed', async () => {
    const app = installActions(makeProject(), 'blog', { code: { uninstallPost: 'return false;' } });
    await boot(app);
    await boot(app.uninstall('blog'));
    const ledger = app.json(LEDGER);
    delete ledger.environments.dev.blog.postBoot[0].kept;
    const { warnings } = await boot(app.write({ [LEDGER]: ledger }));
    expect(warnings.join()).to.include('before its post-boot uninstall action ran').and.include('actions forget blog');
  });
});

describe('a package that changes without a new version', () => {
  it('is uninstalled by its latest code, and is not installed again', async () => {
    const app = installActions(makeProject(), 'blog');
    await boot(app);
    expect((await boot(installActions(app, 'blog', { code: { uninstall: 'note("edited");' } }))).ran).to.eql([]);
    expect((await boot(app.uninstall('blog'))).ran).to.eql(['edited', 'blog uninstall', 'blog uninstallPost']);
  });
});

describe('changes that no kernel has announced', () => {
  const updated = { change: 'updated', version: '2.0.0', previousVersion: '1.0.0' };

  it('drop an update that is undone, or followed by an uninstall', () => {
    const uninstalled = { change: 'uninstalled', version: '2.0.0' };
    expect(queueEvent([updated], { change: 'updated', version: '1.0.0', previousVersion: '2.0.0' })).to.eql([]);
    expect(queueEvent([updated], uninstalled)).to.eql([uninstalled]);
  });
});
