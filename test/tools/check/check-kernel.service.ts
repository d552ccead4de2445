import { expect } from 'chai';
import { installActions, takeJournal } from '../../helpers/booting.js';
import { migrating } from '../../helpers/migrations.js';
import { makeProject, repoRoot } from '../../helpers/project.js';
import { startRegistry } from '../../helpers/registry.js';
import { bundle, makeApp } from '../packages/support.js';

const ENTRY = "import { Kernel } from 'bundleboot/kernel';\nnew Kernel().run();";
const SETTINGS = { name: 'app', type: 'module', bundleboot: { entry: 'app.js' } };

const BLOG = `import { z } from 'zod';
export class BlogBundle {
  configSchema = z.object({ size: z.number(), url: z.url().default('https://example.com') });
  build(container, { url }) { container.setParameter('blog.host', new URL(url).host); }
  boot() { throw new Error('It booted.'); }
}`;

function site(config, files = {}) {
  const app = makeProject({ 'package.json': SETTINGS, 'app.js': ENTRY, 'config/config.yml': config, ...files });
  app.write({ 'config/routing.yml': 'bundles: { resource: ., type: bootstrap }', 'box.js': 'export class Box {}' });
  installActions(app, 'blog', migrating(['1'], { 'index.js': BLOG, 'Resources/config/routing.yml': '' }));
  return app.linkBundleboot('zod');
}

async function check(app, ...args) {
  const { stdout, stderr } = await app.cli(['check', '--json', ...args]);
  expect(stdout, stderr).to.match(/^\{/);
  return JSON.parse(stdout).problems;
}
const summary = (problems) => problems.map(({ severity, code, environments }) => `${severity} ${code} ${environments}`);

describe('the setting "entry"', () => {
  let registry;
  before(async () => (registry = await startRegistry()));
  after(() => registry.close());

  it('lets check find a missing service and a schema fault, with nothing booted, run or written', async () => {
    const app = site(`when@prod: { blog: { size: many } }
when@test: { services: { box: { class: ./box.js#Box, arguments: ['@mailer'] } } }
when@dev: { services: { box: { class: ./box.js#Box, arguments: ['%blog.host%'] } } }`);
    const before = app.tree();
    const problems = await check(app);
    expect(summary(problems)).to.eql(['error SERVICE_NOT_FOUND test', 'error INVALID_CONFIG prod']);
    expect(problems.map(({ file, line }) => `${file}:${line}`)).to.eql(['config/config.yml:2', 'config/config.yml:1']);
    expect([app.tree(), takeJournal(app)]).to.eql([before, []]);
    expect(summary(await check(app, '--no-import', '--env', 'prod'))).to.eql([]);
  });

  it("only warns of an unset variable, and reads each environment's own .env", async () => {
    const config = `kernel: { body_limit: '%env(int:SIZE)%' }
blog: { size: '%env(int:SIZE)%', url: https://example.com }
when@prod: { blog: { url: '%env(BLOG_URL)%' } }`;
    const problems = await check(site(config, { '.env.dev': 'SIZE=1\nBLOG_URL=https://example.com' }));
    expect(new Set(summary(problems))).to.have.keys(
      'warning ENV_NOT_FOUND test,prod',
      'warning ENV_NOT_FOUND prod',
      'warning BOOT_FAILED prod',
    );
  });

  it('leaves an app without a kernel unstarted, and names an entry that throws', async () => {
    const entry = `import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { BundlesAutoloader } from 'bundleboot';
const autoloader = new BundlesAutoloader(import.meta.dirname);
await autoloader.getBundles();
await autoloader.postBoot();
await autoloader.runActions();
createServer().listen(0, '127.0.0.1', () => writeFileSync('listening', ''));`;
    const app = site('', { 'app.js': entry });
    const before = app.tree();
    expect([await check(app, '--env', 'dev'), app.tree(), takeJournal(app)]).to.eql([[], before, []]);
    const [problem] = await check(app.write({ 'app.js': 'throw new Error("Broken.");' }), '--env', 'dev');
    expect(problem.message).to.match(/app\.js.*Broken/);
  });

  it('has add refuse a bundle that breaks the boot, and only warn in an app that was broken before', async () => {
    const services = "services: { blog: { class: ./index.js#BlogBundle, arguments: ['@mailer'] } }";
    registry.publishPackage('blog', bundle('BlogBundle', { files: { 'Resources/config/config.yml': services } }));
    // Beside the app, where the package manager leaves it alone.
    const app = makeApp(registry, SETTINGS, { 'app.js': ENTRY });
    app.link('../node_modules/bundleboot', repoRoot);
    await app.fail(['add', 'blog'], 'There is no service "mailer"', 'Nothing was added');
    expect(app.has('actions.log')).to.equal(false);
    app.write({ 'config/config.yml': "services: { short: '@gone' }" });
    const { status, stderr } = await app.attempt('add', 'blog');
    expect([status, stderr.includes('The app may not boot')], stderr).to.eql([0, true]);
  });
});
