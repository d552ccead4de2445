import { startPostgres } from '../helpers/postgres.js';
import { makeProject } from '../helpers/project.js';
import { copyBundleboot, report } from './generate.js';
import { takeTurns, timeProcess } from './measure.js';
import { ratio } from './report.js';

/** The uninstall action has the package kept, where the ledger is on disk. */
const MODULE = `export default class {}
export class Actions {
  packageInstalledPreBoot() { globalThis.ran.pre++; }
  packageInstalledPostBoot() { globalThis.ran.post++; }
  packageUninstalledPreBoot() {}
}
`;

const entry = (ledger) => `import { BundlesAutoloader } from 'bundleboot';
const ran = (globalThis.ran = { pre: 0, post: 0 });
const autoloader = new BundlesAutoloader(import.meta.dirname, 'prod', [], ${JSON.stringify({ ledger })});
const bundles = await autoloader.getBundles();
await autoloader.postBoot();
${report('bundles.length', 'ran.pre', 'ran.post')}`;

/** It has no ordinary packages, whose constant cost would flatter the ratio. */
function generateApp(size) {
  const names = Array.from({ length: size }, (_, n) => `bundle-${n}`);
  const dependencies = Object.fromEntries([...names, 'bundleboot'].map((name) => [name, '*']));
  const app = makeProject({ 'package.json': { name: 'bench', type: 'module', dependencies } });
  const manifest = { bundles: { './index.js': '' }, actionManager: 'Actions' };
  for (const name of names) app.install(name, { as: null, manifest, files: { 'index.js': MODULE } });
  return copyBundleboot(app);
}

/** First boots in which every package runs two install actions: ten times the packages against the time that they take. */
export async function actions({ rounds }) {
  const apps = { 100: generateApp(100), 1000: generateApp(1000) };
  const measure = async (ledger, emptyLedger = () => {}) => {
    const side = (size) => async () => {
      await emptyLedger();
      const app = apps[size].remove('config').remove('.bundleboot');
      return timeProcess(app.write({ 'app.js': entry(ledger) }), 'app.js', size);
    };
    const { small, large } = await takeTurns(Math.ceil(rounds / 4), { small: side(100), large: side(1000) });
    return { 'First boot of 1,000 packages with actions / of 100': ratio(large, small) };
  };
  const columns = { 'Ledger on disk': await measure(undefined) };
  const server = await startPostgres().catch((error) => console.log(`Without PostgreSQL: ${error.message}`));
  if (!server) return columns;
  const emptyLedger = () => server.query('DROP TABLE IF EXISTS bundleboot_ledger');
  return { ...columns, 'In PostgreSQL': await measure(server.url(), emptyLedger).finally(() => server.stop()) };
}
