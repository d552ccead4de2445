import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { cleanUp, send, start } from '../../kernel/support.js';
import { Project, repoRoot, scratchDir } from '../../helpers/project.js';
import { bundleApp, mustRun } from './support.js';

describe('the example app, built and bundled with esbuild', () => {
  afterEach(cleanUp);

  it('serves its pages from a folder with no node_modules', async () => {
    const project = new Project(scratchDir());
    cpSync(join(repoRoot, 'examples/app'), project.dir, { recursive: true });
    for (const name of readdirSync(join(repoRoot, 'examples/packages'))) {
      const folder = new Project(join(repoRoot, 'examples/packages', name));
      cpSync(folder.dir, project.path('node_modules', folder.json('package.json').name), { recursive: true });
    }
    project.linkBundleboot('fastify').write({
      'app.js': `import { Kernel } from 'bundleboot/kernel';
        import build from './bundleboot.prod.mjs';
        new Kernel({ build }).run();`,
    });
    await mustRun(project.cli(['build', '--env', 'prod']));

    const deployed = await bundleApp(project);
    await mustRun(project.cli(['assets', deployed.dir, '--for-build', '--env', 'prod']));
    project.remove('.');
    const { until } = start(deployed, [], { APP_ENV: 'prod' });
    await until(/The migration 2-count-words ran/);
    const url = await until(/http:\S+/);
    const blog = await send(url, '/blog');
    expect(blog.status).to.equal(200);
    expect(blog.text).to.include('Field Notes').and.include('Hello, world');
    expect((await send(url, '/blog/hello-world')).text).to.include('9 words from The editors');
    const stylesheet = /href="([^"]+\.css[^"]+)"/.exec(blog.text)[1];
    expect((await send(url, stylesheet)).headers['cache-control']).to.include('immutable');
    expect((await send(url, '/')).status).to.equal(200);
    // The build has the hashes, for an app whose assets are served elsewhere.
    deployed.remove('Resources');
    expect((await send(url, '/blog')).text).to.include(stylesheet);
    expect(deployed.has('node_modules')).to.equal(false);
  });
});
