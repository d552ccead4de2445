import { expect } from 'chai';
import { installActions, installBundle, takeJournal } from '../../helpers/booting.js';
import { migrating, migration } from '../../helpers/migrations.js';
import { makeProject } from '../../helpers/project.js';
import { cleanUp, makeKernel } from '../support.js';

const booting = (name) => `import fs from 'node:fs';
export class ${name} {
  boot(container) { fs.appendFileSync(container.getParameter('kernel.project_dir') + '/../journal', '${name} boots\\n'); }
}`;

function site(settings = {}) {
  const app = makeProject({
    'package.json': { name: 'app', type: 'module', bundleboot: settings },
    'config/config.yml': 'kernel: { log_level: silent }',
    'autoload.json': { bundles: { BlogBundle: '' }, migrations: './migrations' },
    'migrations/1.js': migration('1'),
  });
  const blog = migrating(['1', '2'], { 'index.js': booting('BlogBundle') });
  installActions(app, 'blog', { ...blog, bundle: { requires: 'DbBundle' } });
  installBundle(app, 'db', { files: { 'index.js': booting('DbBundle') } });
  return installBundle(app, 'shop', migrating(['1'], { 'index.js': booting('ShopBundle') }));
}

const ALL = ['DbBundle boots', 'blog 1', 'blog 2', 'BlogBundle boots', 'app 1', 'shop 1', 'ShopBundle boots'];

describe('migrations under the kernel', () => {
  afterEach(cleanUp);

  it("run between the earlier bundles' boot() and their own", async () => {
    const project = site();
    await makeKernel({ project }).boot();
    expect(takeJournal(project)).to.eql(['blog install', ...ALL, 'blog installPost']);
  });

  it('wait for "actions:run", which has them at the same points', async () => {
    const project = site({ actions: false });
    await makeKernel({ project }).boot();
    expect(takeJournal(project)).to.eql(ALL.filter((line) => line.endsWith('boots')));
    const app = "import { Kernel } from 'bundleboot/kernel';\nnew Kernel().run();";
    const { status, stderr } = await project.linkBundleboot().write({ 'app.js': app }).node(['app.js', 'actions:run']);
    expect(status, stderr).to.equal(0);
    expect(takeJournal(project)).to.eql([ALL[0], 'blog install', ...ALL.slice(1), 'blog installPost']);
  });
});
