import { bundleOf, installActions } from '../../helpers/booting.js';
import { makeProject } from '../../helpers/project.js';

/** Three bundles, each of which comes in another way. A bundle keeps its name and its data through any rename. */
export const SLOTS = ['blog', 'shop', 'wiki'];
const LOCAL = 'shop';
const PEER = 'wiki';

const only = ['install', 'update', 'uninstall'];
const code = { update: 'note(`${context.packageName} version ${context.version}`);' };

const RECORD = 'node_modules/.package-lock.json';
const listOf = (bySlot) => ({
  packages: Object.fromEntries(
    ['blog', PEER].filter((slot) => bySlot[slot]).map((slot) => [`node_modules/${bySlot[slot].name}`, {}]),
  ),
});

export const slotOf = (packageName) => packageName.replace(/-\d+$/, '');

/**
 * A checkout, with what npm and git would do to it. `source` is what its tracked files ask for, and `installed` what
 * lies on the disk: each has `{ name, version, replaces }` by slot.
 */
export class World {
  app = makeProject();
  source = {};
  installed = {};

  /** Changes what the sources ask for, as `npm install` or `npm uninstall` does, which also tidy up the rest. */
  change(slot, pkg) {
    this.source = { ...this.source, [slot]: pkg };
    const devDependencies = {
      ...(this.source.blog && { [this.source.blog.name]: '*' }),
      ...(this.source[PEER] && { theme: '*' }),
    };
    this.app.editPackageJson((json) => (json.devDependencies = devDependencies));
    this.app.write({ 'package-lock.json': listOf(this.source) });
    this.installAll();
  }

  installAll() {
    for (const slot of SLOTS) if (this.installed[slot] !== this.source[slot]) this.#put(slot, this.source[slot]);
    if (!this.source[PEER]) this.app.remove('node_modules/theme');
    this.app.write({ [RECORD]: listOf(this.installed) });
  }

  /** As `--omit=dev` or `--omit=peer` does. */
  omit(slot) {
    if (slot === LOCAL || !this.installed[slot]) return;
    this.app.remove(`node_modules/${this.installed[slot].name}`);
    this.installed[slot] = undefined;
    this.app.write({ [RECORD]: listOf(this.installed) });
  }

  commit() {
    const files = {
      'package.json': this.app.read('package.json'),
      'package-lock.json': this.app.read('package-lock.json'),
      ...this.app.tree('config'),
      ...this.app.tree('bundles'),
    };
    return { source: this.source, files };
  }

  /** Leaves `node_modules` as it is. */
  checkOut({ source, files }) {
    this.app.remove('config').remove('bundles').write(files);
    this.source = source;
    this.installed[LOCAL] = source[LOCAL];
  }

  #put(slot, pkg) {
    const folder = slot === LOCAL ? 'bundles' : 'node_modules';
    if (this.installed[slot]) this.app.remove(`${folder}/${this.installed[slot].name}`);
    this.installed[slot] = pkg;
    if (pkg === undefined) return;
    const { name, version, replaces } = pkg;
    const manifest = { bundles: { [bundleOf(slot)]: '' }, replaces };
    installActions(this.app, name, { only, code, version, manifest, as: null, at: `${folder}/${name}` });
    if (slot !== PEER) return;
    const json = { peerDependencies: { [name]: '*' } };
    this.app.install('theme', { manifest: { bundles: { ThemeBundle: '' } }, json, as: null });
  }
}
