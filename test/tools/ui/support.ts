import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';
import { expect } from 'chai';
import { makeProject, repoRoot } from '../../helpers/project.js';

/** Starts the built `bundleboot ui`. `stop()` resolves with its exit status. */
export async function startUi(app, { args = [], env = {} } = {}) {
  const inherited = Object.entries(process.env).filter(([key]) => !/^(npm_|APP_ENV$|NODE_ENV$)/i.test(key));
  const child = spawn(process.execPath, [join(repoRoot, 'dist/cli.js'), 'ui', ...args], {
    cwd: app.dir,
    env: { ...Object.fromEntries(inherited), ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exit = once(child, 'exit');
  const [url] = await Promise.race([once(createInterface(child.stdout), 'line'), exit]);
  if (typeof url !== 'string') throw new Error(`bundleboot ui ended with status ${url}.`);
  const stop = async () => (child.kill(), (await exit)[0]);
  return { url, stop };
}

/** The browser that `CHROMIUM` names, or else the first on the PATH. */
export async function launchBrowser() {
  const names = ['chromium', 'chromium-browser', 'google-chrome'];
  const onPath = process.env.PATH.split(delimiter).flatMap((dir) => names.map((name) => join(dir, name)));
  const executablePath = process.env.CHROMIUM ?? onPath.find((file) => existsSync(file));
  if (executablePath === undefined) throw new Error('Install Chromium, or set CHROMIUM to the path of a Chrome.');
  const { chromium } = await import('playwright-core');
  return chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
}

/**
 * Gives a suite a function that serves an app and opens its page. A test fails if the page throws, breaks its own
 * Content-Security-Policy, or asks for anything outside its address.
 */
export function useBrowser() {
  let browser, ui, page, faults;
  before(async () => (browser = await launchBrowser()));
  after(() => browser?.close());
  afterEach(async () => {
    await page?.close();
    await ui?.stop();
    expect(faults).to.deep.equal([]);
  });
  return async (app, { hash = '', env = {}, colorScheme = 'light' } = {}) => {
    faults = [];
    ui = await startUi(app, { env });
    page = await browser.newPage({ viewport: { width: 1280, height: 800 }, colorScheme });
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => /Security Policy|Trusted/.test(message.text()) && faults.push(message.text()));
    page.on('request', (request) => request.url().startsWith(ui.url) || faults.push(request.url()));
    await page.goto(ui.url + hash);
    await page.locator('main[aria-busy=false]').waitFor();
    // The graph is drawn in the next frame, when its width is known.
    await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => setTimeout(done))));
    return page;
  };
}

const pascal = (name) => name.replace(/(?:^|-)(\w)/g, (_, letter) => letter.toUpperCase());

/** Installs `@acme/<name>-bundle`, with one bundle of that name. */
export function installBundle(app, name, options = {}, rest = {}) {
  const manifest = { bundles: { [`${pascal(name)}Bundle`]: options }, ...rest.manifest };
  return app.install(`@acme/${name}-bundle`, { ...rest, manifest });
}

/** An app with 200 bundles: a long chain, wide fans in both directions, small groups, and many unconnected ones. */
export function makeLargeApp() {
  const app = makeProject();
  const times = (length, make) => Array.from({ length }, (_, index) => make(index + 1));
  installBundle(app, 'core');
  times(60, (n) => installBundle(app, `widget-${n}`, { requires: ['CoreBundle'] }));
  installBundle(app, 'dashboard', { requires: times(20, (n) => `Widget${n * 3}Bundle`) });
  times(40, (n) => installBundle(app, `layer-${n}`, { overrides: n === 1 ? [] : [`Layer${n - 1}Bundle`] }));
  times(10, (n) => {
    installBundle(app, `store-${n}`);
    installBundle(app, `store-${n}-admin`, { requires: [`Store${n}Bundle`] });
    installBundle(app, `store-${n}-theme`, { overrides: [`Store${n}Bundle`] });
  });
  times(68, (n) => installBundle(app, `locale-${n}`));
  return app;
}
