import { BundlebootError, formatProblem, type Place } from '../errors/bundleboot-error.js';
import { messageOf } from '../errors/thrown.js';
import type { Importer } from '../modules/import-file.js';
import { isClass } from '../modules/is-class.js';
import { pickExport } from '../modules/pick-export.js';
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

/** An instance of a subclass counts. */
const isMadeFrom = ({ value }: GivenBundle, exported: unknown): boolean =>
  value === exported || (isClass(exported) && value instanceof exported);

/** Imports all modules at once, then makes the bundles in order. Returns each value with its seat. */
export async function loadBundles(
  seats: Seat[],
  importFile: Importer,
  warn: (message: string) => void,
): Promise<Map<unknown, Seat>> {
  const modules = await Promise.allSettled(
    seats.map(({ declared }) => declared && importFile(declared.module, placeOf(declared))),
  );
  const undeclared = seats.flatMap(({ declared, given }) => (declared ? [] : given));
  const loaded = new Map<unknown, Seat>();
  for (const [index, seat] of seats.entries()) {
    const { declared, given } = seat;
    const module = modules[index]!;
    if (module.status === 'rejected') throw module.reason;
    if (declared === undefined) {
      if (!loaded.has(given.value)) loaded.set(given.value, seat);
      continue;
    }
    const exported = pickExport(module.value!, declared.exportName, placeOf(declared), declared.module);
    if (given !== undefined && !isMadeFrom(given, exported)) {
      const problem = `The app gives a ${given.name} that is not made from this package's. It is used in its place.`;
      warn(formatProblem(problem, { ...placeOf(declared), fix: 'If they are two different bundles, rename one.' }));
    }
    // A manifest may know a given bundle by another name than its class's.
    const own =
      given ?? undeclared.find(({ value }) => value === exported || (value as object).constructor === exported);
    const value = own === undefined ? instantiate(exported, declared) : own.value;
    loaded.delete(value);
    loaded.set(value, seat);
  }
  return loaded;
}
