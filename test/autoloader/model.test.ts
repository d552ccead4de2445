import { expect } from 'chai';
import fc from 'fast-check';
import { boot, bundleOf, edit, installActions, LOCK } from '../helpers/booting.js';
import { makeProject } from '../helpers/project.js';

const NAMES = ['blog', 'shop'];
const ENVIRONMENTS = ['dev', 'prod'];
const copyOf = (name, environment) => `config/bundles/config/${environment}/${name}.yml`;

/** What should be known of one package: `set` and `copies` are by environment. */
const newModel = () => ({ version: 0, declared: false, onDisk: false, set: {}, copies: {} });

const put = (app, name, model) => {
  Object.assign(model, { declared: true, onDisk: true });
  installActions(app, name, { version: `${model.version}.0.0`, as: 'devDependencies' });
};

const STEPS = {
  install: (app, name, model) => put(app, name, model),
  upgrade: (app, name, model) => put(app, name, Object.assign(model, { version: model.version + 1 })),
  uninstall: (app, name, model) => {
    app.uninstall(name);
    Object.assign(model, { declared: false, onDisk: false });
  },
  omit: (app, name, model) => {
    app.remove(`node_modules/${name}`);
    model.onDisk = false;
  },
  edit: (app, name, model, environment) => {
    const copy = model.copies[environment];
    if (copy === undefined || copy.edited) return;
    edit(app, copyOf(name, environment), 'Shipped', 'Mine');
    copy.edited = true;
  },
  'clear the cache': (app) => app.remove('.bundleboot/cache'),
};

/** Moves one package's model through a boot, and returns the action that should run. */
function advance(model, environment) {
  const { version, set, copies } = model;
  const known = set[environment];
  if (model.onDisk) {
    const copy = copies[environment];
    copies[environment] = copy?.edited ? { ...copy, offered: copy.version !== version } : { version };
    set[environment] = version;
    return known === undefined ? 'install' : known === version ? undefined : 'update';
  }
  if (model.declared) return undefined;
  for (const [each, copy] of Object.entries(copies)) {
    if (copy.edited) copy.offered = false;
    else delete copies[each];
  }
  delete set[environment];
  return known === undefined ? undefined : 'uninstall';
}

async function checkBoot(app, models, environment) {
  const due = NAMES.map((name) => `${name} ${advance(models[name], environment)}`);
  const pre = [
    ...due.filter((line) => / uninstall/.test(line)).reverse(),
    ...due.filter((line) => / (install|update)/.test(line)),
  ];
  const { ran, bundles, config, routes } = await boot(app, environment);
  const active = NAMES.filter((name) => models[name].onDisk);
  expect(ran).to.have.members([...pre, ...pre.map((line) => `${line}Post`)]);
  // Two packages that never were active together have no order between them.
  const kinds = (lines) => lines.map((line) => line.replace(/\w+ uninstall/, 'uninstall'));
  expect(kinds(ran)).to.eql(kinds([...pre, ...pre.map((line) => `${line}Post`)]));
  expect(bundles).to.eql(active.map(bundleOf));
  expect(routes).to.eql(active.map((name) => `/${name}/${models[name].version}.0.0`));
  for (const name of NAMES) {
    const { copies, onDisk } = models[name];
    const [title, version] = [copies[environment]?.edited ? 'Mine' : 'Shipped', `v${copies[environment]?.version}.0.0`];
    expect(config[name]).to.eql(onDisk ? { title, size: 10, colour: 'red', version } : undefined);
    for (const each of ENVIRONMENTS) {
      const [file, copy] = [copyOf(name, each), copies[each]];
      expect([app.has(file), app.has(`${file}.new`)], file).to.eql([copy !== undefined, copy?.offered ?? false]);
      if (copy)
        expect(app.read(file))
          .to.include(`v${copy.version}.0.0`)
          .and.include(copy.edited ? 'Mine' : 'Shipped');
    }
  }
  if (active.length > 0) expect(app.json(LOCK).packages).to.include.keys(active);
}

describe('random histories of an app', () => {
  it('run the actions and leave the files that a simple model says', async function () {
    this.timeout(300_000);
    const step = fc.record({
      what: fc.constantFrom(...Object.keys(STEPS), 'upgrade', 'edit'),
      name: fc.constantFrom(...NAMES),
      environment: fc.constantFrom(...ENVIRONMENTS),
      boots: fc.boolean(),
    });
    const history = fc.asyncProperty(fc.array(step, { minLength: 16, maxLength: 16 }), async (steps) => {
      const app = makeProject();
      const models = Object.fromEntries(NAMES.map((name) => [name, newModel()]));
      for (const name of NAMES) put(app, name, models[name]);
      for (const environment of ENVIRONMENTS) await checkBoot(app, models, environment);
      for (const { what, name, environment, boots } of steps) {
        STEPS[what](app, name, models[name], environment);
        if (boots) await checkBoot(app, models, environment);
      }
      for (const environment of ENVIRONMENTS) await checkBoot(app, models, environment);
    });
    await fc.assert(history, { seed: 4711, numRuns: 5, endOnFailure: true });
  });
});
