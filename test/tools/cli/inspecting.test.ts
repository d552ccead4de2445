import { expect } from 'chai';
import { autoload, declaring } from '../../helpers/autoload.js';
import { makeProject } from '../../helpers/project.js';

const COPY = 'config/bundles/config/dev/blog.yml';

describe('the inspecting commands', () => {
  let project;
  let untouched;
  const json = async (...args) => JSON.parse((await project.cli([...args, '--json'])).stdout);

  before(() => {
    const files = {
      'index.js': 'throw new Error("bundle code ran")',
      'Resources/config/config.yml': 'blog:\n  title: Blog\n  key: "%env(BLOG_KEY)%"\n  tags: [a]',
      'Resources/config/routing.yml': 'post: { path: "/posts/{id}", methods: GET, controller: "./c.js#show" }',
    };
    project = makeProject({
      '.env': 'BLOG_KEY=from-env\n  # a comment\nOTHER=1',
      '.env.prod': 'BLOG_KEY=from-prod',
      'config/config.yml': 'blog:\n  title: Mine\n  tags: [b]',
      'config/routing.yml': 'all: { resource: ., type: bootstrap, prefix: /b }\npages: { resource: x, type: pages }',
    })
      .install(
        'a-theme',
        declaring(
          { ThemeBundle: { overrides: ['BlogBundle'] }, DebugBundle: { environments: 'test' } },
          { json: { dependencies: { blog: '*' } } },
        ),
      )
      .install('blog', declaring('BlogBundle', { as: null, files }));
    untouched = project.tree();
  });

  afterEach(() => expect(project.tree()).to.eql(untouched));

  it('list shows the order and what is skipped, and its JSON is the plan', async () => {
    const { status, stdout } = await project.cli(['list']);
    expect(status).to.equal(0);
    expect(stdout).to.match(
      /1 +BlogBundle +blog +1\.0\.0 +blog\n2 +ThemeBundle[^]*DebugBundle +a-theme +off in dev: only for test/,
    );
    expect(stdout).not.to.include('\x1b');
    expect(await json('list', '--env', 'test')).to.eql(await autoload(project, 'test').getPlan());
  });

  it('why tells who declared a bundle, through what, and why it sits there', async () => {
    const { stdout } = await project.cli(['why', 'BlogBundle']);
    expect(stdout).to.include('as 1 of 2').and.include('node_modules/blog/autoload.json:3:5');
    expect(stdout)
      .to.include('a dependency of a-theme (a-theme > blog)')
      .and.include('before ThemeBundle, which overrides it');
    expect((await json('why', 'a-theme')).map(({ name, loaded }) => [name, loaded])).to.have.deep.members([
      ['ThemeBundle', true],
      ['DebugBundle', false],
    ]);
  });

  it('config shows each value with its source, and environment values only when asked', async () => {
    expect(
      (await json('config', 'blog')).map(({ key, value, source }) => [key, value, source.file, source.line]),
    ).to.eql([
      ['blog.title', 'Mine', 'config/config.yml', 2],
      ['blog.key', '%env(BLOG_KEY)%', COPY, 3],
      ['blog.tags.0', 'a', COPY, 4],
      ['blog.tags.1', 'b', 'config/config.yml', 3],
    ]);
    const key = async (environment, env) =>
      (await project.cli(['config', 'blog.key', '--resolve-env', '--env', environment], { env })).stdout;
    expect(await key('dev')).to.include('"from-env"');
    expect(await key('production')).to.include('"from-prod"');
    expect(await key('prod', { BLOG_KEY: 'real' })).to.include('"real"');
  });

  it("routes shows the match order, and the app's own loader types unexpanded", async () => {
    expect((await project.cli(['routes'])).stdout).to.match(
      /post +GET +\/b\/posts\/\{id\} +\.\/c\.js#show +blog[^]*pages +pages +x +config\/routing\.yml:2/,
    );
  });

  it('exit 1 with an error and no stack trace, and 2 on wrong usage', async () => {
    const failed = await project.cli(['why', 'BlogBundel']);
    expect(failed).to.include({ status: 1, stdout: '' });
    expect(failed.stderr)
      .to.include('Did you mean "BlogBundle"?')
      .and.not.match(/^\s+at /m);
    for (const args of [['lisst'], ['list', '--nope'], ['why'], []])
      expect((await project.cli(args)).status, args.join(' ')).to.equal(2);
    expect((await project.cli(['--version'])).stdout).to.match(/^\d+\.\d+\.\d+\n$/);
  });
});

describe('the CLI', () => {
  it('only warns of an unmet requirement, and keeps terminal escapes from packages out of its output', async () => {
    const project = makeProject().install(
      'blog',
      declaring({ BlogBundle: { requires: ['UserBundle'] } }, { version: '1\x1b[2J' }),
    );
    const { status, stdout, stderr } = await project.cli(['list']);
    expect(status).to.equal(0);
    expect(stderr).to.match(/^warning: .*BlogBundle requires UserBundle/);
    expect(stdout).to.include('1\\x1b[2J');
  });

  it('finds the kernel folder from a subfolder, by the setting or the flag', async () => {
    const project = makeProject({ 'app/config/config.yml': 'where: app', 'other/config/config.yml': 'where: other' });
    project.editPackageJson((json) => (json.bundleboot = { kernelDir: 'app' }));
    const options = { cwd: project.path('other') };
    expect((await project.cli(['config'], options)).stdout).to.include('"app"');
    expect((await project.cli(['config', '--kernel-dir', '.'], options)).stdout).to.include('"other"');
  });
});
