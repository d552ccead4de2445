import { expect } from 'chai';
import { boot, cli, edit, installActions, installBundle } from '../../helpers/booting.js';
import { makeProject } from '../../helpers/project.js';

describe('the CLI, after a usual mistake', () => {
  let app;
  before(() => {
    app = makeProject({
      'autoload.json': { bundles: { BlogBundle: '' } },
      'config/routing.yml': 'home: { path: / }',
      'config/config_staging.yml': '',
    });
    installBundle(app, 'blog').install('@acme/note-bundle');
  });

  it('says that routes are lost, and whose manifest declares a bundle', async () => {
    const [why, routes] = await Promise.all([cli(app, 'why BlogBundle'), cli(app, 'routes --env staging')]);
    expect(why.stdout).to.include('app is the app itself');
    for (const { stderr } of [why, routes])
      expect(stderr).to.match(/^warning: .*routes of blog are not loaded.*\n.*\n$/);
  });

  it('explains a package without a manifest, and a misspelt environment', async () => {
    const { stderr } = await cli(app, 'why @acme/note-bundle --env prdo', 1);
    expect(stderr).to.include('Did you mean "prod"?').and.include('It is installed').and.include('"files"');
  });

  it('keeps what actions print out of JSON', async () => {
    const noisy = installActions(makeProject(), 'blog', { code: { install: "console.log('noise');" } });
    const { stdout, stderr } = await cli(noisy, 'sync --json');
    expect([JSON.parse(stdout).actions.length, stderr]).to.eql([1, 'noise\n']);
  });

  it('advises a merge in the right environment, and not again when it fails', async () => {
    const project = installBundle(makeProject(), 'blog');
    await boot(project, 'prod');
    edit(project, 'config/bundles/config/prod/blog.yml', 'v1.0.0', 'mine');
    installBundle(project, 'blog', { version: '2.0.0' });
    const [status, diff] = await Promise.all([
      cli(project, 'status --env prod'),
      cli(project, 'diff BlogBundle -e prod'),
    ]);
    for (const text of [status.stdout, status.stderr]) expect(text).to.include('"bundleboot sync --merge --env prod"');
    expect(diff.stdout).to.include('+  version: mine');
    const { stdout, stderr } = await cli(project, 'sync --merge --env prod', 1);
    expect([stdout.includes('clash at line 5'), stderr]).to.eql([true, '']);
  });
});
