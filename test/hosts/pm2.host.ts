import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect } from 'chai';
import { makeProject, Project } from '../helpers/project.js';
import { GREETING_BUNDLE, makeApp, program, succeed, textAt } from './support.js';

const APP = `
  import { writeFileSync } from 'node:fs';
  import { Kernel } from 'bundleboot/kernel';
  new Kernel().listen({ host: '127.0.0.1', port: 0 }).then((url) => writeFileSync(import.meta.dirname + '/url', url));`;

const isRunning = (pid) => {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
};

async function until(holds) {
  for (const end = Date.now() + 30_000; !holds(); await setTimeout(50)) expect(Date.now(), `${holds}`).to.be.below(end);
}

describe('under pm2', () => {
  const home = new Project(process.env.PM2_HOME);

  after(async () => {
    if (!home.has('pm2.pid')) return;
    const daemon = Number(home.read('pm2.pid'));
    // It stops its apps, and takes its pid file with it.
    process.kill(daemon);
    await until(() => !home.has('pm2.pid') || !isRunning(daemon));
  });

  for (const [mode, flags] of Object.entries({ fork: [], cluster: ['--instances', '2'] })) {
    it(`an app that is started from another project's folder boots its own, in ${mode} mode`, async () => {
      const app = makeApp({ ...GREETING_BUNDLE, 'app.js': APP });
      const elsewhere = makeProject();
      const args = ['start', join(app.dir, 'app.js'), '--name', mode, ...flags];
      await succeed(process.execPath, [program('pm2/bin/pm2'), ...args], { cwd: elsewhere.dir });
      await until(() => app.has('url') && app.read('url') !== '');
      expect(await textAt(`${app.read('url')}/greet/Ada`)).to.equal('Hello, Ada');
      expect(app.read('actions.log')).to.equal('installed\n');
      expect(elsewhere.tree()).to.have.keys('package.json');
    });
  }

  it('a script that such an app starts does not take the inherited variable for its own entry', async () => {
    const parent = makeProject({ 'app.js': '' });
    const app = makeApp({ 'app.js': "console.log(new (await import('bundleboot/kernel')).Kernel().dir);" });
    const { stdout } = await parent.node([app.path('app.js')], { env: { pm_exec_path: parent.path('app.js') } });
    expect(stdout.trim()).to.equal(app.dir);
  });
});
