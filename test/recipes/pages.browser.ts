import { expect } from 'chai';
import { makeProject } from '../helpers/project.js';
import { cleanUp, later, serve } from '../kernel/support.js';
import { launchBrowser, useBrowser } from '../tools/ui/support.js';

function makeApp(names, bundleboot, files = {}) {
  const dependencies = Object.fromEntries(names.map((name) => [name, '*']));
  return makeProject({ 'package.json': { name: 'app', dependencies, bundleboot }, ...files }).linkBundleboot(...names);
}

describe("the documentation page, under Helmet's recipe", () => {
  afterEach(cleanUp);

  it('lists a route and tries it, without breaking the Content-Security-Policy', async () => {
    const project = makeApp(['@fastify/helmet', '@fastify/swagger', '@fastify/swagger-ui'], { recipes: true });
    const configureRoutes = (routes) => routes.add('hello', '/hello', () => 'Hello, reader', { methods: 'GET' });
    const { url } = await serve({ project, environment: 'dev', configureRoutes });
    const browser = await launchBrowser();
    later(() => browser.close());
    const page = await browser.newPage();
    const errors = [];
    page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    await page.goto(`${url}/documentation`);
    await page.getByText('/hello').first().click();
    for (const name of ['Try it out', 'Execute']) await page.getByRole('button', { name }).click();
    await page.getByText('Hello, reader').waitFor();
    expect(errors).to.eql([]);
  });
});

describe('the local page', () => {
  const open = useBrowser();

  it('says which recipes are at work, and which are off', async () => {
    const names = ['@fastify/cors', '@fastify/helmet'];
    const catalog = { formatVersion: 1, bundles: names.map((name) => ({ package: name, version: '*' })) };
    const page = await open(makeApp(names, { recipes: ['*helmet'], catalog: 'c.json' }, { 'c.json': catalog }));
    expect(await page.locator('.loaded li').textContent()).to.include('through the built-in recipe');
    expect(await page.locator('.skipped li').textContent()).to.match(/cors.*recipe is switched off/);
    await page.getByRole('link', { name: 'Catalog' }).click();
    await page.locator('.catalog').waitFor();
    expect(await page.getByText(/^recipe /).allTextContents()).to.eql(['recipe off', 'recipe in use']);
  });
});
