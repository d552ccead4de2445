import { symlinkSync } from 'node:fs';
import { expect } from 'chai';
import { makePlan } from '../../../src/autoloader/plan/make-plan.js';
import { locateProject } from '../../../src/autoloader/project/locate.js';
import { copyAssets } from '../../../src/tools/build/copy-assets.js';
import { cli, installBundle } from '../../helpers/booting.js';
import { expectError, makeProject } from '../../helpers/project.js';

function site() {
  const app = makeProject({ 'Resources/overrides/BlogBundle/public/blog.css': 'mine', 'secret.txt': 'secret' });
  const files = { 'public/blog.css': 'shipped', 'public/img/a.svg': 'svg', 'public/.env': '', 'views/a.html': 'view' };
  installBundle(app, 'blog').write(files, 'node_modules/blog/Resources');
  symlinkSync(app.path('secret.txt'), app.path('node_modules/blog/Resources/public/link.txt'));
  return app;
}

async function copy(app, folder, forBuild) {
  const project = locateProject(app.dir, 'dev');
  return copyAssets(project, (await makePlan(project)).plan, app.path(folder), forBuild);
}

describe('bundleboot assets', () => {
  it('copies what the kernel would serve, over earlier copies and beside other files', async () => {
    const app = site().write({ 'public/bundles/blog/blog.css': 'old', 'public/index.html': 'page' });
    const { files } = JSON.parse((await cli(app, 'assets public --json')).stdout);
    expect(files).to.eql(['bundles/blog/blog.css', 'bundles/blog/img/a.svg']);
    expect(app.tree('public')).to.eql({
      'public/bundles/blog/blog.css': 'mine',
      'public/bundles/blog/img/a.svg': 'svg',
      'public/index.html': 'page',
    });
  });

  it('copies the templates too for a build', async () => {
    const app = site();
    await copy(app, 'dist', true);
    expect(app.tree('dist')).to.eql({
      'dist/Resources/overrides/BlogBundle/public/blog.css': 'mine',
      'dist/Resources/overrides/BlogBundle/public/img/a.svg': 'svg',
      'dist/Resources/overrides/BlogBundle/views/a.html': 'view',
    });
  });

  it("refuses to write among the app's local bundles or its overrides", async () => {
    const app = site();
    for (const forBuild of [false, true]) await expectError(copy(app, '.', forBuild), 'INVALID_ARGUMENT', 'sources');
  });
});
