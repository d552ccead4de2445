import { expect } from 'chai';
import { npmEnv } from '../../../examples/demo/npm.js';
import { locateProject } from '../../../src/autoloader/project/locate.js';
import { checkProject } from '../../../src/tools/check/check-project.js';
import { installBundle } from '../../helpers/booting.js';
import { makeProject, scratchDir } from '../../helpers/project.js';
import { serve } from '../packages/support.js';

const empty = (...names) => Object.fromEntries(names.map((name) => [name, '']));
const overriding = (...names) => empty(...names.map((name) => `Resources/overrides/${name}`));

describe("check, of a feature's files", () => {
  const check = async (project, env = {}) =>
    (await checkProject(locateProject(project.dir, 'dev'), { mayImport: true, isOneEnvironment: true, env })).problems;

  it('warns of each override that has no original', async () => {
    const own = [
      'BlogBundle/views/post.html',
      'BlogBundle/views/pots.html',
      'BlogBundle/views/new.html',
      'BlogBundle/.keep',
    ];
    const app = makeProject({
      'config/routing.yml': 'bundles: { resource: ., type: bootstrap }',
      ...overriding(...own, 'BlgoBundle/a', 'OffBundle/a'),
    });
    installBundle(app, 'blog', { files: empty('Resources/views/post.html') });
    installBundle(app, 'off', { bundle: { environments: 'prod' } });
    installBundle(app, 'shop', { files: overriding('BlogBundle/views/post.html') });
    const files = overriding('BlogBundle/views/new.html', 'AbsentBundle/a');
    installBundle(app, 'theme', { bundle: { overrides: ['BlogBundle', 'AbsentBundle'] }, files });
    const problems = await check(app);
    expect(problems.map(({ severity, code, file }) => `${severity} ${code} ${file}`)).to.have.members(
      [
        'Resources/overrides/BlgoBundle',
        'Resources/overrides/BlogBundle/views/pots.html',
        'node_modules/shop/Resources/overrides/BlogBundle',
        'node_modules/theme/Resources/overrides/BlogBundle/views/new.html',
      ].map((file) => `warning UNUSED_OVERRIDE ${file}`),
    );
    expect(problems.map(({ message }) => message).join()).to.include('Did you mean "views/post.html"');
  });

  it('says where an override belongs that is in the wrong place or has the wrong name', async () => {
    const places = ['Resources', 'Resources/override', 'overrides', 'config/Resources/overrides', 'templates/bundles'];
    const folders = [
      ...places.map((each) => `${each}/BlogBundle`),
      ...['Blog', 'blog', '@acme'].map((each) => `Resources/overrides/${each}`),
    ];
    const app = makeProject({
      'config/routing.yml': 'bundles: { resource: ., type: bootstrap }',
      ...empty(...folders.map((each) => `${each}/views/post.html`)),
    }).install('@acme/blog', { manifest: { bundles: { BlogBundle: '' } } });
    const problems = await check(app);
    expect(problems.map(({ file }) => file)).to.have.members(folders);
    for (const { message, fix } of problems) {
      expect(`${message} ${fix}`).to.match(/Move it to Resources\/overrides\/BlogBundle,|Did you mean "BlogBundle"/);
    }
  });

  it('wants templates, assets, overrides and migrations packed, and each migration to export up()', async () => {
    const needed = [
      'Resources/views/a.html',
      'Resources/public/a.js',
      'Resources/overrides/ShopBundle/a',
      'migrations/1.sql',
    ];
    const project = makeProject({
      'package.json': { name: 'blog', version: '1.0.0', type: 'module', files: ['autoload.json', 'index.js'] },
      'autoload.json': { bundles: { BlogBundle: { overrides: 'ShopBundle' } }, migrations: 'migrations' },
      'index.js': 'export class BlogBundle {}',
      ...empty(...needed, 'Resources/scss/a.scss', 'Resources/public/a.js.map'),
      'Resources/public/a.js': "import 'for-the-browser';",
      'migrations/1.js': 'export const down = () => {};',
    });
    const env = {
      ...process.env,
      ...npmEnv(await serve((_, response) => response.writeHead(404).end()), scratchDir()),
    };
    expect((await check(project, env)).map(({ code, file }) => `${code} ${file}`)).to.have.members([
      'EXPORT_NOT_FOUND migrations/1.js',
      ...[...needed, 'migrations/1.js'].map((file) => `NOT_PACKED ${file}`),
    ]);
  });
});
