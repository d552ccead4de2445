import Module from 'node:module';
import { expect } from 'chai';
import { makeProject } from '../../helpers/project.js';

const APP = `import Module from 'node:module';
import { Kernel } from 'bundleboot/kernel';
const kernel = new Kernel();
await kernel.boot();
await kernel.shutdown();
console.log(Module.getCompileCacheDir() ?? 'off');`;

const UNSET = { NODE_COMPILE_CACHE: undefined, NODE_DISABLE_COMPILE_CACHE: undefined, NODE_V8_COVERAGE: undefined };

async function cacheOf(project, env) {
  const { stdout, stderr } = await project.node(['app.js'], { env: { ...UNSET, APP_ENV: 'prod', ...env } });
  expect(stderr).to.equal('');
  return stdout.trim();
}

describe("Node's compile cache under the kernel", () => {
  before(function () {
    if (Module.enableCompileCache === undefined) this.skip();
  });

  it("lies in the project's cache folder", async () => {
    const project = makeProject({ 'app.js': APP }).linkBundleboot();
    expect(await cacheOf(project)).to.include(project.path('.bundleboot/cache/compiled'));
    expect(Object.keys(project.tree('.bundleboot/cache/compiled')).length).to.be.above(20);
  });

  it("is left to Node's own switches, and is off in tests and under coverage", async () => {
    const project = makeProject({ 'app.js': APP }).linkBundleboot();
    expect(await cacheOf(project, { NODE_COMPILE_CACHE: project.path('own') })).to.include(project.path('own'));
    const off = [{ NODE_DISABLE_COMPILE_CACHE: '1' }, { APP_ENV: 'test' }, { NODE_V8_COVERAGE: project.path('hits') }];
    for (const env of off) expect(await cacheOf(project, env)).to.equal('off');
    expect(project.has('.bundleboot/cache/compiled')).to.equal(false);
  });

  it('is off where its folder cannot be made', async () => {
    const project = makeProject({ 'app.js': APP, '.bundleboot/cache/compiled': '' }).linkBundleboot();
    expect(await cacheOf(project)).to.equal('off');
  });
});
