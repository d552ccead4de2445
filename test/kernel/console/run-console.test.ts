import { expect } from 'chai';
import { AsCommand, Kernel } from '../../../src/kernel/index.js';
import { makeProject } from '../../helpers/project.js';
import { cleanUp, makeKernel } from '../support.js';

/** Runs a kernel's console in this process, and takes what it writes. */
async function run(options, ...argv) {
  const result = { stdout: '', stderr: '' };
  for (const name of Object.keys(result)) process[name].write = (text) => Boolean((result[name] += text));
  try {
    await makeKernel(options).run(argv);
    return { ...result, status: process.exitCode ?? 0 };
  } finally {
    for (const name of Object.keys(result)) delete process[name].write;
    process.exitCode = undefined;
  }
}

const CODE = `
export class BlogBundle {}
export class Actions { packageInstalledPostBoot() { process.stdout.write('installed\\n'); } }
export class Greet {
  constructor(word) { this.word = word; }
  execute({ args, options }) { process.stdout.write(JSON.stringify([this.word, args, options])); }
  onRequest() {}
}`;
const CONFIG = `
parameters: { word: Hello }
services:
  blog.greet:
    class: ./index.js#Greet
    arguments: ['%word%']
    tags:
      - { name: kernel.event_listener, event: kernel.request, method: onRequest, priority: 5 }
      - name: console.command
        command: blog:greet
        description: Greets people
        arguments: { '<name>': Who, '[others...]': Who else }
        options: { '--dry-run': Pretend, '-l, --lang <code>': { description: Language, default: en, choices: [en, nl] } }`;

describe('the console', () => {
  const files = { 'index.js': CODE, 'Resources/config/config.yml': CONFIG };
  const manifest = { bundles: { BlogBundle: '' }, actionManager: 'Actions' };
  let project;
  before(() => {
    project = makeProject().install('blog', { manifest, files });
    project.editPackageJson((json) => (json.bundleboot = { actions: false }));
  });
  afterEach(cleanUp);

  it("runs a bundle's command with its arguments, options and services", async () => {
    const { stdout, status } = await run({ project }, 'blog:greet', 'Ada', 'Bo', 'Cy', '--dry-run');
    expect([status, JSON.parse(stdout)]).to.eql([
      0,
      ['Hello', { name: 'Ada', others: ['Bo', 'Cy'] }, { lang: 'en', dryRun: true }],
    ]);
  });

  it('gives help, and status 2 for wrong usage', async () => {
    const help = await run({ project }, '--help');
    expect(help.status).to.equal(0);
    expect(help.stdout)
      .to.match(/blog:greet .* Greets people/)
      .and.include('debug:router');
    expect(await run({ project }, 'blog:gret'))
      .to.include({ status: 2 })
      .and.have.property('stderr')
      .include('Did you mean blog:greet');
    expect((await run({ project }, 'blog:greet')).status).to.equal(2);
    expect((await run({ project }, 'blog:greet', 'Ada', '-l', 'xx')).status).to.equal(2);
  });

  it('runs decorated methods, and takes their status or error', async () => {
    class Base extends Kernel {
      @AsCommand('three')
      three() {
        return 3;
      }
      @AsCommand({ name: 'fail' })
      async fail() {
        throw new Error('boom');
      }
    }
    expect((await run({ Base }, 'three')).status).to.equal(3);
    expect(await run({ Base }, 'fail'))
      .to.include({ status: 1 })
      .and.have.property('stderr')
      .include('boom');
  });

  it('refuses a command that is declared wrongly', async () => {
    const declare = (tag) => ({
      configureContainer: (c) => c.register('x', class {}, { tags: [{ name: 'console.command', ...tag }] }),
    });
    expect((await run(declare({}), 'x')).stderr).to.include('has no name');
    expect((await run(declare({ command: 'x' }), 'x')).stderr).to.include('has no method "execute"');
    expect((await run(declare({ command: 'x', options: ['--a'] }), 'x')).stderr).to.include('"options" is no map');
  });

  it('lists services, routes and listeners', async () => {
    const options = {
      project,
      configureRoutes: (routes) => routes.add('hi', '/hi', 'blog.greet::execute', { methods: 'GET' }),
    };
    const services = (await run(options, 'debug:container', 'greet')).stdout;
    expect(services)
      .to.match(/blog.greet +Greet +kernel.event_listener, console.command/)
      .and.not.include('router');
    expect((await run(options, 'debug:router')).stdout).to.match(/hi +GET +\/hi +blog.greet::execute/);
    const listeners = JSON.parse((await run(options, 'debug:events', '--json')).stdout);
    expect(listeners).to.eql([{ event: 'kernel.request', listener: 'blog.greet::onRequest', priority: 5 }]);
  });

  it('runs the actions that a boot leaves pending, once', async () => {
    expect((await run({ project }, 'actions:run')).stdout).to.include('installed');
    expect(await run({ project }, 'actions:run'))
      .to.include({ status: 0 })
      .and.have.property('stdout')
      .not.include('installed');
  });
});
