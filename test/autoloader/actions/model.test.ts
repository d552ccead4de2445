import { expect } from 'chai';
import fc from 'fast-check';
import { autoload } from '../../helpers/autoload.js';
import { boot } from '../../helpers/booting.js';
import { buildHere } from '../../helpers/building.js';
import { slotOf, SLOTS, World } from './world.js';

// BUNDLEBOOT_SEEDS=200 tries more histories, and BUNDLEBOOT_FIRST_SEED others.
const SEEDS = Number(process.env.BUNDLEBOOT_SEEDS ?? 2);
const FIRST_SEED = Number(process.env.BUNDLEBOOT_FIRST_SEED ?? 1);
const ENVIRONMENTS = ['dev', 'prod'];

/** What really happened, which the boots are held to. It reads neither `lock.json` nor the ledger. */
class History {
  world = new World();
  log = [];
  uninstalls = 0;
  #counter = 0;
  /** The removals that lead up to the sources as they are, oldest first. */
  #removals = [];
  #commits = [];
  #builds = [];
  /** Until the first checkout nothing is in doubt, so no uninstall may wait. */
  #isLinear = true;
  /** By environment: the packages that are set up, and the removals that it has seen taken back. */
  #known = Object.fromEntries(ENVIRONMENTS.map((name) => [name, { setUp: new Map(), outdated: new Set() }]));

  async #change(slot, pkg) {
    this.world.change(slot, pkg);
    await autoload(this.world.app).getConfig();
    this.#commits.push({ ...this.world.commit(), removals: this.#removals });
  }

  async install({ slot }) {
    if (this.world.source[slot]) return this.world.installAll();
    await this.#change(slot, { name: slot, version: `${++this.#counter}.0.0`, replaces: [] });
  }

  async upgrade({ slot }) {
    const pkg = this.world.source[slot];
    if (pkg) await this.#change(slot, { ...pkg, version: `${++this.#counter}.0.0` });
  }

  async rename({ slot, flag: saysSo }) {
    const pkg = this.world.source[slot];
    if (!pkg) return;
    const replaces = saysSo ? [pkg.name, ...pkg.replaces] : [];
    await this.#change(slot, { ...pkg, name: `${slot}-${++this.#counter}`, replaces });
  }

  async remove({ slot }) {
    if (!this.world.source[slot]) return;
    this.#removals = [...this.#removals, { slot }];
    await this.#change(slot, undefined);
  }

  omit({ slot }) {
    this.world.omit(slot);
  }

  checkOut({ pick, flag: installs }) {
    const commit = this.#commits.at(-1 - (pick % this.#commits.length));
    this.world.checkOut(commit);
    if (installs) this.world.installAll();
    this.#removals = commit.removals;
    this.#isLinear = false;
  }

  async build({ environment }) {
    this.#builds.push({ environment, build: await buildHere(this.world.app, environment) });
  }

  async startBuild({ pick }) {
    const built = this.#builds.at(-1 - (pick % this.#builds.length));
    if (built) await this.boot(built);
  }

  async boot({ environment, build }) {
    const { app, source, installed } = this.world;
    const { setUp, outdated } = this.#known[environment];
    const { ran, warnings } = await boot(app, environment, { build });
    this.log.push(`  in ${environment}: ${ran.join(', ')}`);
    for (const [name, action, version] of ran.map((line) => line.split(' '))) {
      const slot = slotOf(name);
      if (action === 'uninstall') this.#checkUninstall(name, environment);
      if (action === 'uninstall') setUp.delete(name);
      if (action === 'version' && installed[slot]?.name === name)
        expect(version, 'an update').to.equal(installed[slot].version);
      if (action === 'install') expect(setUp.has(name), `a second install of ${name}`).to.equal(false);
      if (action === 'install') setUp.set(name, { isLeftover: source[slot]?.name !== name });
      if (action === 'update') this.#noteUpdate(name, setUp);
    }
    if (build !== undefined) return;
    for (const slot of SLOTS.filter((each) => source[each] && source[each] === installed[each])) {
      expect([...setUp.keys()], 'what is set up').to.include(source[slot].name);
      setUp.set(source[slot].name, { isLeftover: false });
      for (const removal of this.#removals) if (removal.slot === slot) outdated.add(removal);
    }
    for (const name of setUp.keys()) await this.#checkWait(name, environment, warnings);
  }

  #noteUpdate(name, setUp) {
    if (!setUp.has(name)) setUp.set(name, { isLeftover: false });
    const pkg = this.#commits.map(({ source }) => source[slotOf(name)]).find((each) => each?.name === name);
    // One that is still asked for keeps its entry.
    for (const old of pkg.replaces) if (this.world.source[slotOf(name)]?.name !== old) setUp.delete(old);
  }

  /** Data goes only when the sources have removed its bundle, and the environment does not know better. */
  #checkUninstall(name, environment) {
    const { setUp, outdated } = this.#known[environment];
    const slot = slotOf(name);
    this.uninstalls++;
    expect([this.world.source[slot], this.world.installed[slot]], `${name} is uninstalled`).to.eql([
      undefined,
      undefined,
    ]);
    expect(setUp.has(name), `${name} was set up`).to.equal(true);
    // What only a leftover in node_modules has set up is nobody's data.
    if ([...setUp].every(([each, { isLeftover }]) => slotOf(each) !== slot || isLeftover)) return;
    const removal = this.#removals.findLast((each) => each.slot === slot);
    expect(removal, `${name} is uninstalled after a removal`).not.to.equal(undefined);
    expect(outdated.has(removal), `${name} is uninstalled on old news`).to.equal(false);
  }

  /** A package that is removed and still set up must have a reason, and the user must be told. */
  async #checkWait(name, environment, warnings) {
    const { app, source, installed } = this.world;
    const slot = slotOf(name);
    if (source[slot] || installed[slot] || !this.#removals.some((each) => each.slot === slot)) return;
    if (slot === 'wiki' && app.has('node_modules/theme')) return;
    expect(this.#isLinear, `${name} is not uninstalled`).to.equal(false);
    if (warnings.some((text) => text.includes(`actions uninstall ${name} `))) return;
    const { stdout } = await app.cli(['status', '--json', '--env', environment]);
    expect(JSON.parse(stdout).waiting, 'what waits').to.include(name);
  }
}

const WEIGHTS = {
  install: 4,
  remove: 3,
  upgrade: 1,
  rename: 2,
  omit: 1,
  checkOut: 3,
  build: 2,
  startBuild: 2,
  boot: 1,
};
const step = fc.record({
  what: fc.constantFrom(...Object.entries(WEIGHTS).flatMap(([what, weight]) => Array(weight).fill(what))),
  slot: fc.constantFrom(...SLOTS),
  environment: fc.constantFrom(...ENVIRONMENTS),
  flag: fc.boolean(),
  pick: fc.nat(5),
  boots: fc.constantFrom(true, true, false),
});

describe('random histories with renames, checkouts and builds', () => {
  let uninstalls = 0;

  for (let seed = FIRST_SEED; seed < FIRST_SEED + SEEDS; seed++) {
    it(`uninstall after a real removal, and only then (seed ${seed})`, async () => {
      const [steps] = fc.sample(fc.array(step, { minLength: 24, maxLength: 24 }), { seed, numRuns: 1, unbiased: true });
      const history = new History();
      // Half of the histories stay with one bundle, so that its steps follow each other closely.
      const focus = seed % 2 === 0 ? { slot: SLOTS[seed % 3] } : {};
      const all = [
        ...SLOTS.map((slot) => ({ what: 'install', slot })),
        ...ENVIRONMENTS.map((environment) => ({ what: 'boot', environment })),
        ...steps.map((each) => ({ ...each, ...focus })),
      ];
      try {
        for (const each of all) {
          history.log.push([each.what, each.slot, each.flag, each.pick].join(' '));
          await history[each.what](each);
          history.log.push(
            `  ${Object.values(history.world.source).flatMap((pkg) => (pkg ? `${pkg.name}@${pkg.version}` : []))}`,
          );
          if (each.boots) await history.boot(each);
        }
      } catch (error) {
        throw new Error(`${error.message}\n${history.log.join('\n')}`, { cause: error });
      }
      uninstalls += history.uninstalls;
    });
  }

  after(() => expect(uninstalls, 'the uninstall actions that ran').to.be.at.least(SEEDS / 2));
});
