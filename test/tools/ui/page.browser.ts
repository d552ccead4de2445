import { expect } from 'chai';
import { makeProject } from '../../helpers/project.js';
import { installBundle, makeLargeApp, useBrowser } from './support.js';

const MARKUP = '<img src=x onerror=alert(1)><script>alert(1)</script>';

function makeShop() {
  const app = makeProject({ '.env': 'API_KEY=from-dotenv-file\n' });
  const files = {
    'Resources/config/config.yml': 'blog: { title: Blog, key: "%env(API_KEY)%" }',
    'Resources/config/routing.yml': "list: { path: /blog }\nshow: { path: '/blog/{slug}', methods: [GET] }",
  };
  installBundle(app, 'user');
  installBundle(app, 'blog', { requires: ['UserBundle'] }, { files });
  installBundle(app, 'theme', { overrides: ['BlogBundle'] });
  return installBundle(app, 'debug', { environments: ['dev'] });
}

describe('the page', () => {
  const open = useBrowser();
  const options = (page, name) => page.getByRole('listbox', { name }).getByRole('option');
  const namesIn = (locator) => locator.evaluateAll((all) => all.map((each) => each.dataset.name));
  const focused = (page) => page.locator(':focus');

  it('shows what is loaded and why, in each environment', async () => {
    const page = await open(makeShop());
    expect(await namesIn(options(page, 'Loaded'))).to.deep.equal([
      'DebugBundle',
      'UserBundle',
      'BlogBundle',
      'ThemeBundle',
    ]);
    expect(await options(page, 'Loaded').first().innerText()).to.include('a dependency of the app');
    expect(await page.locator('.edge.requires, .edge.overrides').count()).to.equal(2);
    await page.getByLabel('Environment').selectOption('prod');
    await page.getByRole('heading', { name: '3 bundles loaded in prod' }).waitFor();
    expect(await options(page, 'Skipped').innerText()).to.include('off in prod: only for dev');
    await page.getByRole('link', { name: 'Config' }).click();
    await page.reload();
    const config = await page.getByRole('table', { name: 'Config' }).innerText();
    expect(config).to.include('%env(API_KEY)%').and.include('config/prod/@acme+blog-bundle.yml:1');
    await page.getByRole('link', { name: 'Actions' }).click();
    expect(await page.getByRole('table', { name: 'Actions' }).innerText()).to.match(/theme-bundle\s+–\s+new/);
  });

  it('works by keyboard, with a visible focus', async () => {
    const page = await open(makeShop());
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    const details = page.getByRole('region', { name: 'Selected bundle' });
    await press('/', 'Tab', 'ArrowDown', 'ArrowDown');
    expect(await focused(page).getAttribute('aria-selected')).to.equal('true');
    expect(await focused(page).evaluate((each) => getComputedStyle(each).outlineStyle)).to.equal('solid');
    expect(await details.innerText()).to.match(/Requires\s+UserBundle\s+Overridden by\s+ThemeBundle/);
    await press('Tab', 'Tab', 'ArrowUp');
    expect(await focused(page).getAttribute('id')).to.equal('node-UserBundle');
    expect(await namesIn(page.locator('.node.near'))).to.deep.equal(['UserBundle', 'BlogBundle']);
    await press('Tab', 'Tab', 'Tab', 'Enter');
    expect(await details.getByRole('heading').innerText()).to.equal('BlogBundle');
    await press('Escape');
    expect(await details.count()).to.equal(0);
    expect(await focused(page).getAttribute('id')).to.equal('node-BlogBundle');
    await page.getByRole('link', { name: 'Bundles' }).focus();
    await press('Tab', 'Tab', 'Enter');
    await page.getByRole('table', { name: 'Routes' }).waitFor();
    expect(await focused(page).innerText()).to.equal('Routes');
  });

  it('tests a URL, and marks the route that it reaches', async () => {
    const page = await open(makeShop(), { hash: '#routes' });
    const result = page.getByRole('status', { name: 'Result of the test' });
    await page.getByLabel('Test a URL').fill('/blog/hello');
    await page.keyboard.press('Enter');
    await result.getByText('slug = "hello"').waitFor();
    expect(await page.locator('tr[aria-current] th').innerText()).to.equal('show');
    await page.getByLabel('Method').selectOption('POST');
    await page.getByRole('button', { name: 'Test' }).click();
    await result.getByText('405').waitFor();
    expect(await page.locator('tr[aria-current]').count()).to.equal(0);
  });

  it('shows markup from packages and the catalog as text', async () => {
    const app = makeProject({
      'package.json': { name: MARKUP, bundleboot: { catalog: 'catalog.json' } },
      'catalog.json': {
        formatVersion: 1,
        bundles: [{ package: 'a', version: '1', description: MARKUP, license: MARKUP }],
      },
    });
    const files = {
      'Resources/config/config.yml': JSON.stringify({ [MARKUP]: MARKUP }),
      'Resources/config/routing.yml': JSON.stringify({ [MARKUP]: { path: `/${MARKUP}`, controller: MARKUP } }),
    };
    installBundle(app, 'odd', {}, { version: MARKUP, files, manifest: { [MARKUP]: 1 } });
    const page = await open(app);
    await options(page, 'Graph').click();
    for (const view of ['Bundles', 'Config', 'Routes', 'Catalog']) {
      await page.getByRole('link', { name: view }).click();
      await page.getByRole('searchbox', { name: view }).waitFor();
      expect(await page.locator('main').textContent(), view).to.include(MARKUP);
      expect(await page.locator('main img, body script, #app-name *').count(), view).to.equal(0);
    }
  });

  it('says what is broken in that view only, and recovers on a refresh', async () => {
    const app = makeShop().write({ 'config/config.yml': 'blog: [' });
    const page = await open(app, { hash: '#config' });
    expect(await page.getByRole('alert').innerText()).to.match(/INVALID_YAML[^]*config\/config\.yml:1[^]*Fix:/);
    await page.getByRole('link', { name: 'Routes' }).click();
    await page.getByRole('heading', { name: '2 routes in dev' }).waitFor();
    await page.goBack();
    await page.getByRole('alert').waitFor();
    app.remove('config/config.yml');
    await page.getByRole('button', { name: 'Refresh' }).click();
    await page.getByRole('table', { name: 'Config' }).waitFor();
  });

  it("follows the system's light or dark, and the switch", async () => {
    const page = await open(makeProject(), { colorScheme: 'dark' });
    const background = () => page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor)));
    expect(await background()).to.be.below(60);
    await page.getByRole('button', { name: 'Dark', pressed: true }).click();
    expect(await background()).to.be.above(200);
  });

  it('keeps 200 bundles readable, and narrows them by filter and selection', async () => {
    const page = await open(makeLargeApp());
    expect(await options(page, 'Graph').count()).to.equal(200);
    const cutOff = (all) => all.filter((each) => each.scrollWidth > each.clientWidth).length;
    expect(await page.locator('.graph, .node .name').evaluateAll(cutOff)).to.equal(0);
    await page.getByRole('searchbox').fill('layer20');
    expect(await namesIn(options(page, 'Loaded'))).to.deep.equal(['Layer20Bundle']);
    expect(await namesIn(options(page, 'Graph'))).to.deep.equal(['Layer19Bundle', 'Layer20Bundle', 'Layer21Bundle']);
    await page.getByRole('searchbox').fill('');
    await options(page, 'Loaded').filter({ hasText: 'DashboardBundle' }).click();
    expect(await page.locator('.edge.near').count()).to.equal(20);
    await page.getByRole('checkbox').check();
    expect(await options(page, 'Graph').count()).to.equal(21);
  });
});
