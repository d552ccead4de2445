import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { chooseSupply } from '../../../src/autoloader/supply.js';
import { writeBuild } from '../../../src/tools/build/write-build.js';
import { locateProject } from '../../../src/autoloader/project/locate.js';
import { autoload, declaring } from '../../helpers/autoload.js';
import { expectError, makeProject } from '../../helpers/project.js';

const build = (app, out) => writeBuild(locateProject(app.dir, 'prod'), { out: app.path(out) }, expect.fail);

describe('a build that cannot be made or used', () => {
  it('is not written under a CommonJS name', async () => {
    await expectError(build(makeProject(), 'built.cjs'), 'INVALID_ARGUMENT', 'built.cjs', 'End its name with .mjs');
  });

  it('names the file whose folder cannot be made', async () => {
    await expectError(build(makeProject({ out: '' }), 'out/built.mjs'), 'WRITE_FAILED', 'out/built.mjs');
  });

  it('says to build again when the app asks for a module that it lacks', async () => {
    const app = makeProject({ 'pages.js': 'export default () => ({});' }).install('blog', declaring('BlogBundle'));
    await build(app, 'built.mjs');
    const { default: built } = await import(pathToFileURL(app.path('built.mjs')).href);
    const supply = chooseSupply(built)(app.dir, 'prod', {});
    await expectError(supply.resolveModule('./pages.js', '.'), 'INVALID_BUILD', './pages.js', 'build again');
    const { bundles } = await autoload(app.remove('package.json'), 'prod', [], { build: built }).getPlan();
    expect(bundles.map(({ name }) => name)).to.eql(['BlogBundle']);
  });
});
