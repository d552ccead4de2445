import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect } from 'chai';
import { until } from '../helpers/booting.js';
import { freePort } from '../helpers/postgres.js';
import { Project, run, scratchDir } from '../helpers/project.js';
import { startRegistry } from '../helpers/registry.js';
import { send } from '../kernel/support.js';
import { blocksUnder } from './markdown.js';

/** Each `$ command` of a block, with the lines that it is shown to print. */
const stepsOf = ({ code }) =>
  code
    .split(/^\$ /m)
    .slice(1)
    .map((step) => step.trimEnd().split('\n'))
    .map(([command, ...output]) => ({ command: command.replace(/ +#.*/, ''), output }));

describe('the README', () => {
  it('gets from an empty folder to an API in four commands, and on to a bundle, as printed', async function () {
    this.timeout(240_000);
    const [api, bundle] = blocksUnder('README.md', /^# /)
      .filter(({ language }) => language === 'console')
      .map(stepsOf);
    expect(api).to.have.length(4);
    const [registry, port] = [await startRegistry(), await freePort()];
    const app = new Project(scratchDir('my-api'));
    // Port 3000 may be taken. With no terminal, npx has nobody to ask before it installs.
    const options = { cwd: app.dir, env: { ...registry.env, PORT: port, npm_config_yes: 'true' } };
    let stop = async () => {};

    async function start(command) {
      await stop();
      const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^npm_|_ENV$/i.test(name)));
      const child = spawn('sh', ['-c', command], { ...options, env: { ...env, ...options.env }, detached: true });
      const closed = once(child, 'close');
      let output = '';
      for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
      stop = async () => (child.exitCode ?? process.kill(-child.pid), await closed);
      await until(() => output.includes(`:${port}`) || child.exitCode !== null);
      expect(output).to.include(`:${port}`).and.not.match(/warn/i);
    }

    try {
      for (const { command, output } of [...api, ...bundle]) {
        if (command === 'npm start') {
          await start(command);
          continue;
        }
        const { status, stdout, stderr } = await run('sh', ['-c', command.replace(':3000', `:${port}`)], options);
        expect(status, command + stderr).to.equal(0);
        for (const line of output) expect(stdout, command).to.include(line.replace(/…$/, ''));
      }
      const { paths } = (await send(`http://127.0.0.1:${port}`, '/documentation/json')).json();
      expect(paths).to.have.keys('/', '/blog');
    } finally {
      await stop();
      registry.close();
    }
  });
});
