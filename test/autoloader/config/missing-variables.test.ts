import { expect } from 'chai';
import { locateProject } from '../../../src/autoloader/project/locate.js';
import { settle } from '../../../src/tools/packages/settle.js';
import { autoload, declaring } from '../../helpers/autoload.js';
import { expectError, makeProject } from '../../helpers/project.js';
import { cleanUp, makeKernel } from '../../kernel/support.js';

const config = (text) => ({ files: { 'Resources/config/config.yml': text } });

function makeApp() {
  const own = `
parameters:
  env(HAS_FALLBACK): '%env(NEEDED_BY_FALLBACK)%'
  env(NEVER_READ): '%env(NOT_WANTED)%'
  env(IS_FINE): x
db: { fine: ['%env(IS_FINE)%', '%env(default::OPTIONAL)%', '%%env(ESCAPED)%%', '%env(PATH)%'], more: '%env(HAS_FALLBACK)%' }`;
  const routing = "bundles: { resource: ., type: bootstrap }\nhook: { path: '/%env(HOOK_PATH)%' }";
  return makeProject({ 'config/config.yml': own, 'config/routing.yml': routing })
    .install('db', declaring('DbBundle', config("db: { url: '%env(DB_USER)%@%env(DB_HOST)%:%env(int:DB_PORT)%' }")))
    .install('mail', declaring('MailBundle', config("mail: { hosts: { '%env(MAIL_HOST)%': '%env(DB_HOST)%' } }")));
}

const WANTED = ['DB_USER db', 'DB_HOST db', 'DB_PORT db', 'HAS_FALLBACK the app', 'MAIL_HOST mail', 'DB_HOST mail'];
const ALL = [...WANTED, 'HOOK_PATH the app'];
const listedIn = ({ message }) => [...message.matchAll(/^ {2}(\w+), for ([\w ]+\w)/gm)].map((m) => `${m[1]} ${m[2]}`);

describe('missing environment variables', () => {
  afterEach(cleanUp);

  it('are named by one boot of the kernel, each with the package that wants it', async () => {
    const error = await expectError(makeKernel({ project: makeApp() }).boot(), 'ENV_NOT_FOUND', 'DB_USER is not set');
    expect(error).to.include({ package: 'db', line: 1 });
    expect(listedIn(error)).to.have.members(ALL.slice(1));
    expect(error.stack).to.include('HOOK_PATH, for the app (config/routing.yml:2:1)');
  });

  it('are named by getConfig() and by getRoutes()', async () => {
    const autoloader = autoload(makeApp());
    expect(listedIn(await expectError(autoloader.getConfig(), 'ENV_NOT_FOUND'))).to.have.members(ALL.slice(1));
    expect(listedIn(await expectError(autoloader.getRoutes(), 'ENV_NOT_FOUND', 'HOOK_PATH'))).to.have.members(WANTED);
  });

  it("are named along with the ledger's, which a boot needs first", async () => {
    const app = makeApp().install('x', {
      manifest: { bundles: { XBundle: '' }, actionManager: './a.js#A' },
      files: { 'a.js': 'export class A { packageInstalledPreBoot() {} }' },
    });
    const boot = autoload(app, 'dev', [], { ledger: '%env(LEDGER_URL)%' }).getBundles();
    expect(listedIn(await expectError(boot, 'ENV_NOT_FOUND', 'LEDGER_URL'))).to.have.members(ALL);
  });

  it('are named along with one that has a wrong value', async () => {
    const app = makeProject({ 'config/config.yml': "a: ['%env(int:PATH)%', '%env(FIRST)%']" });
    const error = await expectError(autoload(app).getConfig(), 'INVALID_ENV_VALUE', 'PATH is not an integer');
    expect(listedIn(error)).to.eql(['FIRST the app']);
  });

  it('are named together where code wants them', async () => {
    class Mailer {
      static inject = ['%env(FIRST)%', '%env(SECOND)%'];
    }
    const services = makeKernel({ configureContainer: (container) => container.register('mailer', Mailer) });
    expect(listedIn(await expectError(services.boot(), 'ENV_NOT_FOUND', 'FIRST'))).to.eql(['SECOND the app']);
    const routes = makeKernel({ configureRoutes: (to) => to.add('a', '/%env(FIRST)%/%env(SECOND)%', () => '') });
    expect(listedIn(await expectError(routes.boot(), 'ENV_NOT_FOUND', 'FIRST'))).to.eql(['SECOND the app']);
  });

  it('are warnings of add', async () => {
    const warnings = [];
    const input = { name: 'mail', bundles: [], faults: [] };
    await settle(locateProject(makeApp().dir, 'dev'), input, (warning) => warnings.push(warning));
    expect(warnings).to.have.length(ALL.length);
    expect(warnings.join('\n')).to.match(/^mail: .*: The environment variable MAIL_HOST is not set/m);
  });

  it('are warnings of check', async () => {
    const { status, stdout } = await makeApp().cli(['check', '--json', '--no-import']);
    const named = JSON.parse(stdout).problems.map(({ severity, code, message, package: owner = 'the app' }) => {
      expect([severity, code]).to.eql(['warning', 'ENV_NOT_FOUND']);
      return `${/variable (\w+)/.exec(message)[1]} ${owner}`;
    });
    expect(named).to.have.members(ALL);
    expect(status).to.equal(0);
  });
});
