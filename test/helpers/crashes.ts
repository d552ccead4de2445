import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { boot, edit, installActions, installBundle, METHODS, spawnBoot, takeJournal } from './booting.js';
import { makeProject, Project, repoRoot, scratchDir } from './project.js';

const node = ['--require', join(repoRoot, 'test/helpers/kill-at.cjs')];
const code = Object.fromEntries(Object.keys(METHODS).map((action) => [action, `globalThis.mayDie?.('in ${action}');`]));

function install(app, version) {
  app.install('sql', { as: null });
  installActions(app, '@acme/blog', { version, code, json: { dependencies: { sql: '1' } }, head: "import 'sql';" });
  installActions(app, 'shop', { version, code });
  return installBundle(app, 'theme', { version });
}

async function bootedAndEdited() {
  const app = install(makeProject(), '1.0.0');
  await boot(app);
  return edit(app, 'config/bundles/config/dev/shop.yml', 'Shipped', 'Mine');
}

/** Each gives an app just before the boot that is killed. */
export const SCENARIOS = {
  'the first boot': async () => install(makeProject(), '1.0.0'),
  'an upgrade': async () => install(await bootedAndEdited(), '2.0.0'),
  'an uninstall': async () =>
    (await bootedAndEdited()).uninstall('@acme/blog').uninstall('shop').uninstall('theme').remove('node_modules/sql'),
};

function copyOf(app) {
  const copy = new Project(scratchDir());
  fs.cpSync(app.dir, copy.dir, { recursive: true });
  return copy;
}

/** Folders too, so that an empty one that was left behind shows. */
function contentOf(app) {
  const names = fs.readdirSync(app.dir, { recursive: true }).filter((name) => !/^\.bundleboot.cache/.test(name));
  return Object.fromEntries(names.map((name) => [name, fs.statSync(app.path(name)).isFile() && app.read(name)]));
}

const withoutRepeats = (lines) => lines.filter((line, index) => line !== lines[index - 1]);

/** Kills the scenario's boot at the points that `choose` picks from their labels, and checks each recovery. */
export async function checkCrashes(scenario, choose) {
  const before = await SCENARIOS[scenario]();
  const clean = copyOf(before);
  const { stderr, bundles, config, routes } = await spawnBoot(clean, { node });
  const points = JSON.parse(stderr.slice(stderr.lastIndexOf('\n'))).map((label, index) => ({
    label,
    number: index + 1,
  }));
  const actions = takeJournal(clean);
  expect(actions).to.have.length(4);
  const chosen = choose(points);
  for (const { label, number } of chosen) {
    const app = copyOf(before);
    const where = `${scenario}, killed at point ${number}, ${label}`;
    expect((await spawnBoot(app, { node, env: { KILL_AT: number } })).signal, where).to.equal('SIGKILL');
    const earlier = takeJournal(app);
    const recovery = await boot(app);
    expect(recovery, where).to.deep.include({ bundles, config, routes });
    expect(recovery.warnings.join(), where).not.to.include('Waiting');
    expect(contentOf(app), where).to.eql(contentOf(clean));
    // Only between an action's end and the renaming of the ledger does it count as cut short, and run again.
    const sinceAction = points
      .slice(0, number - 1)
      .map((each) => each.label)
      .join('\n')
      .split(/^in \w+$/m);
    const isUnrecorded = sinceAction.length > 1 && !/renameSync .*ledger\.json/.test(sinceAction.at(-1));
    const ran = [...earlier, ...recovery.ran];
    expect(isUnrecorded ? withoutRepeats(ran) : ran, where).to.eql(actions);
  }
  return chosen.length;
}
