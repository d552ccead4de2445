import { expect } from 'chai';
import { startPostgres } from '../../helpers/postgres.js';
import { repoRoot } from '../../helpers/project.js';
import { startRegistry } from '../../helpers/registry.js';
import { bundle, makeApp } from './support.js';

describe('add and remove with the ledger in PostgreSQL', () => {
  let server, registry;
  before(async () => ([server, registry] = await Promise.all([startPostgres(), startRegistry()])));
  after(() => server?.stop());
  const appNamed = (name) => makeApp(registry, { name, bundleboot: { ledger: server.url() } });

  it('runs the uninstall actions first, in reverse, while the packages are on disk', async () => {
    registry.publishPackage('base', bundle('BaseBundle'));
    registry.publishPackage('top', bundle('TopBundle', { json: { dependencies: { base: '1' } } }));
    const app = appNamed('one');
    await app.succeed('add', 'top');
    const { actions } = await app.succeed('remove', 'top');
    expect(actions.map((each) => `${each.package} ${each.method}`)).to.deep.equal([
      'top packageUninstalledPreBoot',
      'base packageUninstalledPreBoot',
    ]);
    expect(app.has('node_modules/top')).to.equal(false);
    expect((await app.succeed('add', 'top')).actions).to.have.length(2);
  });

  it('keeps the package until its post-boot uninstall action has run', async () => {
    registry.publishPackage('late', bundle('LateBundle', { members: 'packageUninstalledPostBoot() {}' }));
    const app = appNamed('two');
    await app.succeed('add', 'late');
    await app.fail(['remove', 'late'], 'ACTIONS_PENDING', 'actions:run');
    expect(app.has('node_modules/late')).to.equal(true);
    const script = `new (require(process.argv[1]).BundlesAutoloader)('.', 'dev').runActions({})`;
    expect(await app.node(['-e', script, repoRoot])).to.include({ status: 0 });
    await app.succeed('remove', 'late');
    expect(app.read('actions.log')).to.equal('late packageInstalledPreBoot\nlate packageUninstalledPreBoot\n');
  });

  it('takes back the entries of a failed add', async () => {
    const members = 'packageInstalledPreBoot() { throw new Error("no"); }';
    registry.publishPackage('first', bundle('FirstBundle'));
    registry.publishPackage('second', bundle('SecondBundle', { members, json: { dependencies: { first: '1' } } }));
    const app = appNamed('three');
    await app.fail(['add', 'second'], 'ACTION_FAILED', 'first: Its pre-boot action had finished');
    expect(await app.succeed('actions')).to.deep.equal([]);
  });
});
