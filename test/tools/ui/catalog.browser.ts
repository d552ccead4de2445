import { expect } from 'chai';
import { makeProject } from '../../helpers/project.js';
import { startRegistry } from '../../helpers/registry.js';
import { useBrowser } from './support.js';

/** The install action waits for the file `go`, so that the test can look at a job that is running. */
const ACTIONS = `
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
export class Actions {
  async packageInstalledPreBoot({ projectDir, environment }) {
    console.log('<b>Signing in</b> with', process.env.API_KEY, process.env.MAIL, process.env.PIN, 'now');
    for (let tries = 0; tries < 600 && !existsSync(projectDir + '/go'); tries++) await setTimeout(50);
    writeFileSync(projectDir + '/posts.txt', [environment, process.env.API_KEY, process.env.DEV_ONLY].join());
  }
  packageUninstalledPreBoot({ projectDir }) {
    rmSync(projectDir + '/posts.txt');
  }
}`;

describe("the page's catalog, with real npm", () => {
  const open = useBrowser();
  let registry;

  before(async () => {
    registry = await startRegistry();
    const manifest = { bundles: { BlogBundle: '' }, actionManager: './actions.js#Actions' };
    await registry.publishPackage('@acme/blog-bundle', { manifest, files: { 'actions.js': ACTIONS } });
    await registry.publishPackage('@acme/broken-bundle', { manifest: { bundles: {} } });
  });
  after(() => registry.close());

  const makeApp = () =>
    makeProject({
      'package.json': { name: 'app', type: 'module', bundleboot: { catalog: 'catalog.json' } },
      'catalog.json': {
        formatVersion: 1,
        bundles: [
          { package: '@acme/blog-bundle', version: '^1.0.0', description: 'Posts and comments', license: 'MIT' },
          { package: '@acme/broken-bundle', version: '^1.0.0', description: 'Has an empty manifest' },
        ],
      },
      'config/config.yml': 'parameters: { pin: "%env(int:PIN)%" }',
      '.env.dev': 'API_KEY=key-for-dev\nDEV_ONLY=yes',
      '.env.prod': 'API_KEY=key-for-prod',
    });

  it("searches, installs in the page's environment with progress, and removes after asking", async () => {
    const app = makeApp();
    const page = await open(app, {
      hash: '#catalog',
      env: { ...registry.env, MAIL: 'from-real-environment', PIN: '4711' },
    });
    const button = (name) => page.getByRole('button', { name, exact: true });
    const progress = page.getByRole('region', { name: 'Progress' });
    await page.getByLabel('Environment').selectOption('prod');
    await page.getByText('actions run in prod').waitFor();
    await page.getByRole('searchbox').fill('COMMENTS');
    expect(await page.getByRole('list', { name: 'Catalog' }).getByRole('listitem').count()).to.equal(1);
    await page.keyboard.press('Tab');
    await page.keyboard.press('Enter');

    await progress
      .getByRole('log')
      .getByText('<b>Signing in</b> with %env(API_KEY)% %env(MAIL)% %env(PIN)% now')
      .waitFor();
    await page.reload();
    await progress.getByRole('heading', { name: 'Installing @acme/blog-bundle' }).waitFor();
    expect(await button('Install @acme/broken-bundle').isDisabled()).to.equal(true);
    const headers = { origin: new URL(page.url()).origin };
    const second = await fetch(new URL('api/add?package=@acme/broken-bundle', page.url()), { method: 'POST', headers });
    expect(second.status).to.equal(409);
    app.write({ go: '' });
    await progress.getByText('BlogBundle now loads in prod').waitFor();
    expect(app.read('posts.txt')).to.equal('prod,key-for-prod,');
    expect(app.json('package.json').dependencies).to.have.all.keys('@acme/blog-bundle');

    await button('Remove @acme/blog-bundle').click();
    expect(await page.getByRole('alertdialog').innerText()).to.include('may destroy its data');
    await page.keyboard.press('Enter');
    await page.getByRole('alertdialog').waitFor({ state: 'detached' });
    expect(await progress.getByRole('heading').innerText()).to.equal('Installed @acme/blog-bundle');
    await page.keyboard.press('Enter');
    await button('Remove').click();
    await progress.getByRole('heading', { name: 'Removed @acme/blog-bundle' }).waitFor();
    expect(await progress.innerText()).to.include('Ran packageUninstalledPreBoot');
    await button('Install @acme/blog-bundle').waitFor();
    expect(await page.locator(':focus').innerText()).to.equal('Install');
    expect([app.has('posts.txt'), app.has('node_modules/@acme/blog-bundle')]).to.deep.equal([false, false]);
  });

  it('shows why an install failed, and leaves the app as it was', async () => {
    const app = makeApp();
    const before = app.read('package.json');
    const page = await open(app, { hash: '#catalog', env: registry.env });
    const install = page.getByRole('button', { name: 'Install @acme/broken-bundle' });
    await install.click();
    expect(await page.getByRole('alert').innerText()).to.match(/INVALID_MANIFEST[^]*autoload\.json/);
    expect(await install.isDisabled()).to.equal(false);
    expect(app.read('package.json')).to.equal(before);
  });
});
