import { readFileSync, statSync } from 'node:fs';
import { expect } from 'chai';
import { locateProject } from '../../../src/autoloader/project/locate.js';
import { appendToPackageJson } from '../../../src/tools/add-to-json.js';
import { appendLines, ignoreLocalEnv } from '../../../src/tools/append-lines.js';
import { settle } from '../../../src/tools/packages/settle.js';
import { initApp } from '../../../src/tools/scaffold/init-app.js';
import { expectError, makeProject, Project, scratchDir } from '../../helpers/project.js';

const plugin = (version, more) => ({ version, files: { 'index.js': 'export default () => {};' }, ...more });

/** What `add` does once the package manager has installed a package. */
async function add(app, name, options, environment = 'dev') {
  const warnings = [];
  const input = { name, range: undefined, bundles: [], faults: [] };
  const project = locateProject(app.install(name, options).dir, environment);
  return { ...(await settle(project, input, (text) => warnings.push(text))), warnings };
}

describe('adding a package that has a recipe', () => {
  const env = { ...process.env };
  afterEach(() => Object.keys(process.env).forEach((name) => name in env || delete process.env[name]));

  it('appends it to the setting, writes a secret that git ignores, and names a missing address', async () => {
    const app = makeProject();
    const jwt = await add(app, '@fastify/jwt', plugin('10.0.0'));
    expect(jwt).to.deep.include({ switchedOn: true, secrets: ['JWT_SECRET'], warnings: [] });
    const [, secret] = /^JWT_SECRET=([\w+/]{43}=)\n$/.exec(app.read('.env.local'));
    expect(JSON.stringify([jwt, app.tree('config'), app.tree('.bundleboot')])).not.to.include(secret);
    if (process.platform !== 'win32') expect(statSync(app.path('.env.local')).mode & 0o777).to.equal(0o600);
    expect(app.read('.gitignore')).to.equal('.env.local\n');

    const redis = await add(app, '@fastify/redis', plugin('9.0.0'));
    expect(redis.secrets).to.eql([]);
    expect(redis.warnings.join()).to.include('REDIS_URL is not set');
    expect(app.json('package.json').bundleboot).to.eql({ recipes: ['@fastify/jwt', '@fastify/redis'] });
  });

  it('replaces no secret, and makes up none for a bundle or for a package that is refused', async () => {
    const app = makeProject({ '.env.local': 'export JWT_SECRET=mine' });
    expect((await add(app, '@fastify/jwt', plugin('10.0.0'), 'test')).secrets).to.eql([]);
    const files = { 'Resources/config/config.yml': "pay: { key: '%env(PAY_SECRET)%' }" };
    expect((await add(app, 'pay', { manifest: { bundles: { PayBundle: '' } }, files })).secrets).to.eql([]);
    const broken = plugin('10.0.0', { files: { 'index.js': 'throw new Error("broken");' } });
    await expectError(add(app, '@fastify/bearer-auth', broken), 'LOAD_FAILED');
    expect(app.read('.env.local')).to.equal('export JWT_SECRET=mine');
  });

  it('leaves the setting alone where it covers the package, or a manifest declares it', async () => {
    const apps = [
      makeProject({ 'package.json': { bundleboot: { recipes: true } } }),
      makeProject({ 'package.json': { bundleboot: { recipes: ['@fastify/*'] } } }),
      makeProject({ 'autoload.json': { bundles: { '@fastify/cors': '' } } }),
    ];
    for (const app of apps) {
      const { bundleboot } = app.json('package.json');
      expect((await add(app, '@fastify/cors', plugin('11.0.0'))).bundles).to.have.length(1);
      expect(app.json('package.json').bundleboot).to.eql(bundleboot);
    }
  });

  it("keeps package.json's layout", () => {
    const append = (list) => appendToPackageJson(`\uFEFF{ "b": { "r": ${list} } }`, 'b', 'r', 'x').slice(15, -4);
    expect(['false', '[]', '["a"]', '[\r\n\t"a"\r\n]'].map(append)).to.eql([
      '["x"]',
      '["x"]',
      '["a", "x"]',
      '[\r\n\t"a",\r\n\t"x"\r\n]',
    ]);
  });

  it('appends to .env.local as an editor saved it', () => {
    const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');
    for (const encode of [(text) => Buffer.from(text), utf16, (text) => utf16(text).swap16()]) {
      const app = makeProject({ '.env.local': encode('A=é\r\nB=2') });
      appendLines(app.dir, '.env.local', ['C=3']);
      expect(readFileSync(app.path('.env.local'))).to.eql(encode('A=é\r\nB=2\r\nC=3\r\n'));
    }
  });

  it('adds to .gitignore only if git would commit .env.local', () => {
    const lacks = (text) => ignoreLocalEnv(makeProject({ '.gitignore': text }).dir);
    expect(['.env*', '/.env.local\r\n', '*.local ', '**/.env.*\n!.env.example'].filter(lacks)).to.eql([]);
    expect(['.env', '# .env.local', '.env*\n!.env.local', 'app/.env.local'].filter(lacks)).to.have.length(4);
  });
});

describe('init', () => {
  it('switches recipes on in a new app only, and has git ignore .env.local', () => {
    const [empty, installed] = [new Project(scratchDir()), makeProject({ 'README.md': '' }).install('bundleboot')];
    const existing = makeProject({ 'src/server.js': '', '.gitignore': 'dist' });
    for (const app of [empty, installed, existing]) {
      initApp(app.dir, undefined);
      expect(app.json('package.json').bundleboot.recipes).to.equal(app === existing ? undefined : true);
      expect(app.read('.gitignore')).to.equal(
        app === existing ? 'dist\n.env.local\n' : 'node_modules/\nvar/\n.env\n.env.*\n',
      );
    }
  });
});
