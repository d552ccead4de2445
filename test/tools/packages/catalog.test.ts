import { expect } from 'chai';
import { npmEnv } from '../../../examples/demo/npm.js';
import { fetchCatalog, isAllowedUrl } from '../../../src/tools/packages/catalog/fetch-catalog.js';
import { loadCatalog } from '../../../src/tools/packages/catalog/load-catalog.js';
import { searchCatalog } from '../../../src/tools/packages/catalog/search.js';
import { locateProject } from '../../../src/autoloader/project/locate.js';
import { serve } from './support.js';
import { expectError, makeProject, scratchDir } from '../../helpers/project.js';

const blog = { package: '@acme/blog', version: '^1.0.0', description: 'Posts for a café', license: 'MIT' };
const catalogOf = (...bundles) => ({ formatVersion: 1, bundles });
const appWith = (catalog, files) => makeProject({ 'package.json': { bundleboot: { catalog } }, ...files });
const load = (setting, files) => loadCatalog(locateProject(appWith(setting, files).dir, 'dev'));
const loadFile = (content) => load('catalog.json', { 'catalog.json': content });

describe('the catalog', () => {
  it('reads a file as people save it', async () => {
    const text = `\uFEFF// Approved\r\n{ "formatVersion": 1, "bundles": [${JSON.stringify({ ...blog, version: ' ^1.0.0 ' })},] }`;
    const { bundles } = await loadFile(Buffer.from(text, 'utf16le'));
    expect(bundles[0]).to.deep.include({ ...blog, recommends: [] });
    expect(await load(undefined)).to.equal(undefined);
  });

  it('says what is wrong, and where', async () => {
    await expectError(load('missing.json'), 'CATALOG_UNAVAILABLE', 'missing.json');
    await expectError(loadFile({ bundles: [] }), 'INVALID_CATALOG', '"formatVersion"');
    await expectError(loadFile({ formatVersion: 2 }), 'UNSUPPORTED_FORMAT');
    await expectError(loadFile(catalogOf(blog, blog)), 'INVALID_CATALOG', 'catalog.json:11:7', 'listed twice');
    await expectError(loadFile(catalogOf({ ...blog, licence: 'MIT' })), 'INVALID_CATALOG', 'Did you mean "license"');
    const misspelt = makeProject({ 'package.json': { bundleboot: { catalogue: 'catalog.json' } } });
    await expectError(loadCatalog(locateProject(misspelt.dir, 'dev')), 'INVALID_SETTINGS');
  });

  it('refuses a name or a range that a package manager or a shell could take for something else', async () => {
    for (const name of [
      '-g',
      '../x',
      '.x',
      'user/repo',
      'x.tgz',
      'a@npm:b',
      'git+ssh://h/x',
      'a b',
      'a;b',
      '__proto__',
    ]) {
      const peers = JSON.parse(`{ "${name}": "1" }`);
      for (const entry of [{ package: name }, { recommends: [name] }, { requirements: { peers } }]) {
        await expectError(loadFile(catalogOf({ ...blog, ...entry })), 'INVALID_CATALOG', 'no package name');
      }
    }
    for (const version of [
      '',
      'latest',
      '-g',
      'file:.',
      '~/x',
      'npm:b@1',
      '1.0.0-a.tgz',
      '1 & calc',
      '1"',
      '1\n2',
      '%A%',
    ]) {
      await expectError(loadFile(catalogOf({ ...blog, version })), 'INVALID_CATALOG', 'no version range');
    }
  });

  it('finds the entries that have all the words, names first', async () => {
    const catalog = await loadFile(catalogOf(blog, { package: 'posts', version: '1', keywords: ['feed'] }));
    const find = (words) => searchCatalog(catalog, words).map((entry) => entry.package);
    expect(find(['POSTS'])).to.deep.equal(['posts', '@acme/blog']);
    expect(find('cafe posts')).to.deep.equal(['@acme/blog']);
    expect(find(['feed'])).to.deep.equal(['posts']);
    expect(find(['.*'])).to.deep.equal([]);
    expect(find([])).to.have.length(2);
  });

  describe('at a URL', () => {
    let url;
    before(async () => {
      url = await serve((request, response) => {
        const redirect = (location) => response.writeHead(302, { location }).end();
        const answers = {
          '/moved': () => redirect('/catalog'),
          '/loop': () => redirect('/loop'),
          '/file': () => redirect('file:///catalog.json'),
          '/catalog': () => response.end(JSON.stringify({ ...catalogOf(blog), name: request.headers.authorization })),
          '/stalled': () => response.write('{'),
          '/huge': () => response.end(' '.repeat(5 * 2 ** 20)),
          '/login': () => response.writeHead(200, { 'content-type': 'text/html' }).end('<!doctype html>'),
        };
        (answers[request.url] ?? (() => response.writeHead(404).end()))();
      });
    });

    it('follows redirects, signs in, and keeps secrets out of messages', async () => {
      const signed = url.replace('//', '//me:p%40ss@');
      expect(await load(`${signed}/moved`)).to.include({ name: `Basic ${btoa('me:p@ss')}`, source: `${url}/moved` });
      await expectError(load(`${signed}/x?token=secret`), 'CATALOG_UNAVAILABLE', `${url}/x answers with status 404`);
    });

    it('gives up on a stalled body, a huge one, a web page and endless redirects', async () => {
      await expectError(fetchCatalog(new URL(`${url}/stalled`), 200), 'CATALOG_UNAVAILABLE', 'within 0.2 seconds');
      await expectError(load(`${url}/huge`), 'LIMIT_EXCEEDED', '4 MiB');
      await expectError(load(`${url}/login`), 'CATALOG_UNAVAILABLE', 'web page');
      await expectError(load(`${url}/loop`), 'CATALOG_UNAVAILABLE', 'more than 5 times');
    });

    it('takes plain HTTP on loopback only, also after a redirect', async () => {
      await expectError(load(`${url}/file`), 'CATALOG_UNAVAILABLE', 'not HTTPS');
      const allowed = ['https://a.invalid', 'http://localhost:1', 'http://[::1]', 'http://127.1'];
      const refused = ['http://a.invalid', 'http://127.0.0.1.invalid', 'http://localhost@a.invalid', 'ftp://localhost'];
      expect([...allowed, ...refused].filter((each) => isAllowedUrl(new URL(each)))).to.deep.equal(allowed);
      expect(isAllowedUrl(new URL('http://localhost'), new URL('https://a.invalid'))).to.equal(false);
    });
  });
});

describe('bundleboot search', () => {
  it("prints the catalog's text as text", async () => {
    const app = appWith('c.json', { 'c.json': catalogOf({ ...blog, description: 'Posts\u001b[2J' }) });
    expect((await app.cli(['search', 'posts'])).stdout).to.match(/@acme\/blog +\^1\.0\.0 +MIT +Posts\\x1b\[2J\n/);
  });

  it('asks the registry that npm is set up for when no catalog is set', async () => {
    let asked;
    const registry = await serve((request, response) => {
      asked = new URL(request.url, 'http://localhost').searchParams.get('text');
      const found = (name, keywords) => ({ package: { name, version: '1.0.0', keywords, maintainers: [] } });
      response.end(JSON.stringify({ objects: [found('blog-bundle', ['bundleboot-bundle']), found('blog', [])] }));
    });
    const { stdout, stderr } = await makeProject().cli(['search', '--json', 'blog'], {
      env: npmEnv(registry, scratchDir()),
    });
    expect(asked, stderr).to.equal('keywords:bundleboot-bundle blog');
    expect(JSON.parse(stdout).map((entry) => entry.package)).to.deep.equal(['blog-bundle']);
  });

  it('sends no more than the 64 characters that npm takes, and still looks for every word', async () => {
    const words = ['blog', 'a-word-that-is-too-long-for-what-is-left', 'comments'];
    let asked;
    const registry = await serve((request, response) => {
      asked = new URL(request.url, 'http://localhost').searchParams.get('text');
      const found = (name, description) => ({
        package: { name, description, version: '1.0.0', keywords: ['bundleboot-bundle'], maintainers: [] },
      });
      response.end(JSON.stringify({ objects: [found('all', words.join()), found('some', 'blog comments')] }));
    });
    const { stdout } = await makeProject().cli(['search', '--json', ...words], { env: npmEnv(registry, scratchDir()) });
    expect(asked).to.equal('keywords:bundleboot-bundle blog comments');
    expect(JSON.parse(stdout).map((entry) => entry.package)).to.deep.equal(['all']);
  });
});
