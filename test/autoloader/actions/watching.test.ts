import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import {
  BLOCK_AT_GATE,
  boot,
  installActions,
  openGate,
  spawnBoot,
  takeJournal,
  untilBlocked,
} from '../../helpers/booting.js';
import { expectError, makeProject } from '../../helpers/project.js';
import { cleanUp, start } from '../../kernel/support.js';

const APP = `import { BundlesAutoloader } from 'bundleboot';
await new BundlesAutoloader('.').getBundles();
console.log('booted');`;

const WAIT_AT_GATE = `console.log('waiting');
  while (!fs.existsSync(near('gate'))) await new Promise((resolve) => setTimeout(resolve, 10));`;

function twoActions(install, app = APP) {
  const project = makeProject({ 'app.js': app }).linkBundleboot();
  installActions(project, 'first', { only: ['install'], code: { install } });
  return installActions(project, 'second', { only: ['install'] });
}

describe('watching actions', () => {
  it('tells onAction how each ended, and records it even if that throws', async () => {
    const project = twoActions('return false;');
    installActions(project, 'third', { code: { installPost: 'throw new Error("no");' } });
    const heard = [];
    const onAction = ({ duration, ...action }) => {
      heard.push(`${Object.values(action).join(' ')} ${typeof duration}`);
      throw new Error('deaf');
    };
    await expectError(boot(project, 'dev', { onAction }), 'ACTION_FAILED');
    expect(heard).to.eql([
      'first packageInstalledPreBoot put-off number',
      'second packageInstalledPreBoot done number',
      'third packageInstalledPreBoot done number',
      'third packageInstalledPostBoot failed number',
    ]);
    expect(takeJournal(project)).to.eql(['second install', 'third install']);
    await expectError(boot(project), 'ACTION_FAILED');
    expect(takeJournal(project)).to.eql([]);
  });

  it('names an action that can never finish, and frees the lock', async () => {
    const project = twoActions('await new Promise(() => {});');
    const { status, error } = await spawnBoot(project);
    expect([status, error.code]).to.eql([1, 'ACTION_FAILED']);
    expect(error.message).to.match(/^first: The action packageInstalledPreBoot can never finish/);
    expect(project.has('.bundleboot/lock')).to.equal(false);
  });

  it('names an action that has run for ten seconds, also one that blocked the event loop', async () => {
    const project = makeProject({
      'clock.cjs': `const [later, now] = [setTimeout, performance.now.bind(performance)];
        globalThis.setTimeout = (call, ms, ...rest) => later(call, ms === 10000 && globalThis.hurry ? 1 : ms, ...rest);
        performance.now = () => now() + (globalThis.skipped ?? 0);`,
    });
    const code = {
      install: 'globalThis.skipped = 10000; globalThis.hurry = true;',
      installPost: 'await new Promise((resolve) => setTimeout(resolve, 30)); console.error("ended");',
    };
    installActions(project, 'quick', { only: ['install'] });
    installActions(project, 'slow', { code });
    const { stderr } = await spawnBoot(project, { node: ['--require', './clock.cjs'] });
    const named = (phase) =>
      `slow: The action packageInstalled${phase} has run for 10 seconds, and the boot waits for it.`;
    expect(stderr).to.equal(`${named('PreBoot')}\n${named('PostBoot')}\nended\n`);
  });
});

(process.platform === 'win32' ? describe.skip : describe)('a stop signal during an action', () => {
  afterEach(cleanUp);

  it('ends the process once that action is recorded, even if it comes twice', async () => {
    const project = twoActions(WAIT_AT_GATE);
    const { child, ended, until } = start(project);
    await until(/waiting/);
    child.kill('SIGINT');
    child.kill('SIGTERM');
    await until(/first: SIG\w+: The action packageInstalledPreBoot is running/);
    openGate(project);
    expect((await ended).signal).to.be.oneOf(['SIGINT', 'SIGTERM']);
    expect([takeJournal(project), project.has('.bundleboot/lock')]).to.eql([['first install'], false]);
    expect((await boot(project)).ran).to.eql(['second install']);
  });

  it('is not lost while the action blocks the event loop, nor is the error of that action', async () => {
    const project = twoActions(`${BLOCK_AT_GATE} throw new Error('no disk');`);
    const { child, ended } = start(project);
    await untilBlocked(project);
    child.kill('SIGTERM');
    openGate(project);
    const { signal, output } = await ended;
    expect([signal, output.includes('packageInstalledPreBoot failed: no disk')]).to.eql(['SIGTERM', true]);
  });

  it('ends the process at once if it comes again later', async () => {
    const project = twoActions(WAIT_AT_GATE);
    const { child, ended, until } = start(project);
    await until(/waiting/);
    child.kill('SIGINT');
    await until(/A second signal/);
    await sleep(1050);
    child.kill('SIGINT');
    expect([(await ended).signal, takeJournal(project)]).to.eql(['SIGINT', []]);
  });

  it('is left to an app that listens for it', async () => {
    const project = twoActions(WAIT_AT_GATE, `process.once('SIGTERM', () => console.log('mine'));\n${APP}`);
    const { child, ended, until } = start(project);
    await until(/waiting/);
    child.kill('SIGTERM');
    await until(/mine/);
    openGate(project);
    expect(await ended).to.include({ status: 0, output: 'waiting\nmine\nbooted\n' });
  });
});
