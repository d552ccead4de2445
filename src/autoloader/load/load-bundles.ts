import { BundlebootError, type Place } from '../../support/errors/bundleboot-error.js';
import { messageOf } from '../../support/errors/thrown.js';
import type { Importer } from '../../support/modules/import-file.js';
import { isClass } from '../../support/modules/is-class.js';
import { pickExport, type Namespace } from '../../support/modules/pick-export.js';
import type { BundleToLoad } from '../plan/snapshot.js';
import type { GivenBundle, Seat } from './given-bundles.js';

const placeOf = (bundle: BundleToLoad): Place => ({ package: bundle.package, file: bundle.manifest });

function instantiate(exported: unknown, bundle: BundleToLoad): unknown {
  try {
    return isClass(exported) ? new exported() : exported;
  } catch (cause) {
    throw new BundlebootError('LOAD_FAILED', `The constructor of ${bundle.name} threw: ${messageOf(cause)}`, {
      ...placeOf(bundle),
      fix: 'A bundle is made with no arguments. Mend it, or make it in the app and pass the instance to the autoloader.',
      cause,
    });
  }
}

/** A plugin or an object that is loaded twice needs a second identity, for its own name and config. */
function twinOf(value: object): object {
  if (typeof value !== 'function') return Object.create(value) as object;
  return Object.assign(value.bind(undefined) as object, value);
}

/** An instance of a subclass counts. So does one of a class with the same methods: a bundler may inline two copies. */
function isMadeFrom({ value }: GivenBundle, exported: unknown): boolean {
  if (!isClass(exported) || typeof value === 'function') return value === exported;
  const members = (prototype: unknown): string => Object.getOwnPropertyNames(prototype).join();
  const own = members(exported.prototype);
  return value instanceof exported || (own !== 'constructor' && own === members(Object.getPrototypeOf(value) ?? {}));
}

/** Whether the app took the bundle from the package with `require()`, which may give other modules than `import` does. */
async function isRequired(given: GivenBundle, declared: BundleToLoad, projectDir: string): Promise<boolean> {
  const { findRequired } = await import('./required-exports.js');
  return findRequired(projectDir, declared).some((twin) => isMadeFrom(given, twin));
}

/** Waves of this size were quicker than a rolling pool and than one wave of a thousand, which also takes more memory. */
const WAVE = 128;

/** Of several failures, the first in order is thrown. */
async function importAll(seats: Seat[], importFile: Importer): Promise<(Namespace | undefined)[]> {
  const modules: (Namespace | undefined)[] = [];
  for (let start = 0; start < seats.length; start += WAVE) {
    const wave = seats
      .slice(start, start + WAVE)
      .map(({ declared }) => declared && importFile(declared.module, placeOf(declared)));
    for (const result of await Promise.allSettled(wave as Promise<Namespace | undefined>[])) {
      if (result.status === 'rejected') throw result.reason;
      modules.push(result.value);
    }
  }
  return modules;
}

/** Imports the modules, then makes the bundles in order. Returns each value with its seat. */
export async function loadBundles(
  seats: Seat[],
  importFile: Importer,
  projectDir: string,
  makesInstances: boolean,
): Promise<Map<unknown, Seat>> {
  const modules = await importAll(seats, importFile);
  const undeclared = seats.flatMap(({ declared, given }) => (declared ? [] : given));
  const loaded = new Map<unknown, Seat>();
  for (const [index, seat] of seats.entries()) {
    const { declared, given } = seat;
    if (declared === undefined) {
      if (!loaded.has(given.value)) loaded.set(given.value, seat);
      continue;
    }
    const exported = pickExport(modules[index]!, declared.exportName, placeOf(declared), declared.module);
    if (given !== undefined && !isMadeFrom(given, exported) && !(await isRequired(given, declared, projectDir))) {
      const problem = `Two different bundles are named ${given.name}: this package's, and one that the app gives.`;
      throw new BundlebootError('DUPLICATE_BUNDLE', problem, {
        ...placeOf(declared),
        fix: 'Rename one, or exclude the package.',
      });
    }
    // A manifest may know a given bundle by another name than its class's.
    let own = given ?? undeclared.find(({ value }) => value === exported || (value as object).constructor === exported);
    for (const each of undeclared) {
      const isNamesake = own === undefined && each.name === (exported as { name?: unknown } | null)?.name;
      if (isNamesake && (await isRequired(each, declared, projectDir))) own = each;
    }
    const made = own?.value ?? (makesInstances ? instantiate(exported, declared) : exported);
    const earlier = loaded.get(made)?.declared;
    const isRepeat = earlier?.module === declared.module && earlier.exportName === declared.exportName;
    const value = isRepeat ? twinOf(made as object) : made;
    loaded.delete(value);
    loaded.set(value, seat);
  }
  return loaded;
}
