import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { didYouMean } from '../../support/errors/suggest.js';
import { path } from '../../support/files/builtins.js';
import { statOf } from '../../support/files/stamp.js';
import type { PlannedBundle } from '../plan/plan.js';
import type { BootPlan } from '../plan/snapshot.js';
import type { Project } from '../project/locate.js';

export type ResourceOwner = Pick<PlannedBundle, 'name' | 'configKey' | 'dir' | 'overrides'>;

const FORM = 'Write it as in "@BlogBundle/Resources/views/post.html".';

/** `Resources/` in an absolute folder, or `resources/` if only that is there. */
export function resourcesIn(dir: string): string {
  const [usual, lower] = [path.join(dir, 'Resources'), path.join(dir, 'resources')];
  return !statOf(usual) && statOf(lower) ? lower : usual;
}

/** Whether a path leaves its folder on any system. Windows drops the dots and spaces at the end of a name. */
const leavesFolder = (file: string): boolean => /(?:^|[/\\])\.\.[. ]*(?:[/\\]|$)|\0/.test(file);

/** The files of the active bundles, as their overrides leave them. It asks the disk afresh each time. */
export class Resources {
  /** In order. A relative `dir` starts at the project root. */
  readonly bundles: readonly ResourceOwner[];
  readonly #project: Project;
  readonly #plan: BootPlan;
  #overriders: Map<string, ResourceOwner[]> | undefined;

  constructor(project: Project, plan: BootPlan, bundles: readonly ResourceOwner[] = plan.bundles) {
    this.#project = project;
    this.#plan = plan;
    this.bundles = bundles;
  }

  locate(name: string, { all }: { all?: boolean } = {}): string | string[] {
    const { bundle, file, isOriginal } = this.parse(name, FORM);
    const [folder = '', ...inside] = file.split('/');
    if (folder.toLowerCase() !== 'resources') {
      const fix = `Write "@${bundle.name}/Resources/${file}".`;
      throw new BundlebootError('INVALID_ARGUMENT', `"${name}" is not in the bundle's Resources folder.`, { fix });
    }
    const candidates = this.foldersOf(bundle, isOriginal).map((each) => path.resolve(path.join(each, ...inside)));
    const found = candidates.filter((each) => statOf(each) !== undefined);
    return all ? found : (found[0] ?? this.refuse(name, candidates));
  }

  /** Takes `@Bundle/path` or `@!Bundle/path` apart. `form` is the fix for a name that is neither. */
  parse(name: string, form: string): { bundle: ResourceOwner; file: string; isOriginal: boolean } {
    const text = typeof name === 'string' ? name.replaceAll('\\', '/') : '';
    const [, mark, bundleName, file = ''] = /^@(!?)([^/]+)\/(.*)$/s.exec(text) ?? [];
    if (bundleName === undefined || leavesFolder(file)) {
      const problem = bundleName === undefined ? 'names no file of a bundle' : "leads out of the bundle's folders";
      throw new BundlebootError('INVALID_ARGUMENT', `"${String(name)}" ${problem}.`, { fix: form });
    }
    const bundle = this.bundles.findLast((each) => each.name === bundleName.normalize());
    if (bundle !== undefined) return { bundle, file, isOriginal: mark === '!' };
    const names = this.bundles.map((each) => each.name);
    const problem = `"${name}" names no active bundle.${didYouMean(bundleName, names)}`;
    throw new BundlebootError('RESOURCE_NOT_FOUND', problem, { fix: 'See "bundleboot list" for the names.' });
  }

  /** The absolute folders that stand for a bundle's `Resources/`, the one that wins first. They need not exist. */
  foldersOf(bundle: ResourceOwner, isOriginal = false): string[] {
    const inside = (dir: string): string => resourcesIn(path.resolve(this.#project.dir, dir));
    const above = isOriginal ? [] : [this.#project.kernelDir, ...this.overridersOf(bundle).map(({ dir }) => dir)];
    return [...new Set(above.map((dir) => path.join(inside(dir), 'overrides', bundle.name))), inside(bundle.dir)];
  }

  /** The bundles that override one, directly or through others, the latest first. */
  overridersOf(bundle: ResourceOwner): ResourceOwner[] {
    const direct = (this.#overriders ??= this.#indexOverriders());
    const found = new Set(direct.get(bundle.name));
    for (const { name } of found) for (const each of direct.get(name) ?? []) found.add(each);
    return found.size === 0 ? [] : this.bundles.filter((each) => found.has(each)).reverse();
  }

  refuse(name: string, tried: string[]): never {
    const places = tried.map((each) => `\n  ${path.relative(this.#project.dir, each)}`).join('');
    throw new BundlebootError('RESOURCE_NOT_FOUND', `"${name}" is in none of these places:${places}`, {
      fix: 'Correct the name. A published package must have "Resources" in "files" in its package.json.',
    });
  }

  #indexOverriders(): Map<string, ResourceOwner[]> {
    const further = new Map(this.#plan.bundles.map(({ name, alsoOverrides }) => [name, alsoOverrides]));
    const index = new Map<string, ResourceOwner[]>();
    for (const bundle of this.bundles) {
      for (const name of [...bundle.overrides, ...(further.get(bundle.name) ?? [])]) {
        if (!index.get(name)?.push(bundle)) index.set(name, [bundle]);
      }
    }
    return index;
  }
}
