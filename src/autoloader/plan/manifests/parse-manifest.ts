import { BundlebootError, formatProblem, type Place } from '../../../support/errors/bundleboot-error.js';
import { parseJsonDocument, type JsonEntry } from '../../../support/files/json-document.js';
import { isMap } from '../../../support/files/json-value.js';
import { MAX_BUNDLES } from '../../../support/files/limits.js';
import { canonicalEnvironment } from '../../project/environment.js';
import { validate } from '../../../support/files/validate.js';
import { lastSegment, parseReference, type Reference, type Referrer } from './reference.js';

/** One entry of a manifest's `bundles`. */
export interface Declaration {
  reference: Reference;
  name: string | undefined;
  /** It is an item of a list: a bundle of its own, though others come from the same export. */
  isInstance?: boolean;
  /** `all` stands for every environment. */
  environments: string[];
  overrides: string[];
  requires: string[];
  place: () => Place;
}

export interface Manifest {
  declarations: Declaration[];
  actionManager: { reference: Reference; place: () => Place } | undefined;
  migrations: { folder: string; place: () => Place } | undefined;
  /** The packages whose place it takes. */
  replaces: string[];
  priority: number;
  warnings: string[];
}

type Names = string | string[] | undefined;

interface BundleOptions {
  name?: string;
  environments?: Names;
  overrides?: Names;
  requires?: Names;
}

export function refuseTooManyBundles(count: number, place: Place): void {
  if (count <= MAX_BUNDLES) return;
  throw new BundlebootError('LIMIT_EXCEEDED', `${count} bundles are declared, over the limit of ${MAX_BUNDLES}.`, {
    ...place,
    fix: 'Declare fewer, or exclude some packages.',
  });
}

/** Of a repeated key JSON keeps the last in silence, which could drop an `environments`. */
function refuseRepeats(entries: JsonEntry[]): void {
  const seen = new Set<string>();
  for (const { key, place } of entries) {
    if (seen.has(key)) {
      throw new BundlebootError('INVALID_MANIFEST', `"${key}" is given twice.`, { ...place(), fix: 'Merge the two.' });
    }
    seen.add(key);
  }
}

/** At the top these would be unknown keys, and a warning is too little for a dev bundle that ends up in production. */
function refuseMisplacedOptions(entries: JsonEntry[]): void {
  const misplaced = entries.find(({ key }) => ['environments', 'overrides', 'requires'].includes(key));
  if (misplaced === undefined) return;
  throw new BundlebootError('INVALID_MANIFEST', `"${misplaced.key}" belongs inside a bundle's entry.`, {
    ...misplaced.place(),
    fix: `Move it, as in "bundles": { "BlogBundle": { "${misplaced.key}": [...] } }.`,
  });
}

function readEnvironments(names: Names, entry: JsonEntry): string[] {
  return [names ?? 'all'].flat().map((name) => {
    const environment = canonicalEnvironment(name);
    if (environment !== undefined) return environment;
    throw new BundlebootError('INVALID_MANIFEST', `The environment name ${JSON.stringify(name)} is no plain word.`, {
      ...(entry.entries().find(({ key }) => key === 'environments') ?? entry).place(),
      fix: 'Use letters, digits, "_" and "-", and a list for several, as in ["dev", "test"].',
    });
  });
}

function readDeclaration(entry: JsonEntry, referrer: Referrer): Declaration {
  refuseRepeats(entry.entries());
  // As an unknown key it would only warn, and the old package's data would go.
  const misplaced = entry.entries().find(({ key }) => key === 'replaces');
  if (misplaced !== undefined) {
    const fix = 'Move it beside "bundles": it names packages, not bundles.';
    throw new BundlebootError('INVALID_MANIFEST', '"replaces" belongs at the top.', { ...misplaced.place(), fix });
  }
  const options: BundleOptions = isMap(entry.value) ? entry.value : {};
  const bundleNames = (names: Names): string[] => [names ?? []].flat().map(lastSegment).filter(Boolean);
  return {
    reference: parseReference(entry.key, referrer, entry.place),
    name: options.name?.normalize(),
    environments: readEnvironments(options.environments, entry),
    overrides: bundleNames(options.overrides),
    requires: bundleNames(options.requires),
    place: entry.place,
  };
}

/** A list of options stands for one bundle each. */
function itemsOf(entry: JsonEntry): JsonEntry[] {
  if (!Array.isArray(entry.value) || entry.value.length === 0 || !entry.value.every(isMap)) return [entry];
  const names = entry.value.map((item) => (item as BundleOptions).name);
  if (names.includes(undefined) || new Set(names).size < names.length) {
    const fix = 'Write it as in [{ "name": "PublicFiles" }, { "name": "Uploads" }].';
    throw new BundlebootError('INVALID_MANIFEST', `Each item of "${entry.key}" needs a "name" of its own.`, {
      ...entry.place(),
      fix,
    });
  }
  return entry.value.map((value) => ({ ...entry, value, entries: () => [] }));
}

export function parseManifest(bytes: Uint8Array, place: Place, referrer: Referrer): Manifest {
  const { value, entries, locate } = parseJsonDocument(bytes, place);
  const subject = { code: 'INVALID_MANIFEST', name: 'The manifest', locate } as const;
  const bundles = entries.find(({ key }) => key === 'bundles')?.entries() ?? [];
  refuseTooManyBundles(bundles.length, place);
  refuseRepeats(entries);
  refuseMisplacedOptions(entries);
  // A list's items are checked apart, as the schema for editors cannot say what is wrong with one.
  const lists = new Map(
    bundles.map((entry) => [entry, itemsOf(entry)] as const).filter(([entry, [item]]) => item !== entry),
  );
  const unlisted = Object.fromEntries(bundles.map((entry) => [entry.key, lists.has(entry) ? '' : entry.value]));
  const warnings = validate(
    'autoload',
    lists.size === 0 ? value : { ...(value as object), bundles: unlisted },
    subject,
  );
  if (!referrer.isRecipe && entries.some(({ key }) => key === 'versions')) {
    warnings.push(formatProblem('"versions" is ignored: only a recipe has it.', locate(['versions'])));
  }
  // A bundle may be listed twice. The parsed value shows only its last listing, so the others are checked apart.
  const lastListings = new Map(bundles.map((entry) => [entry.key, entry]));
  const earlier = bundles.filter((each) => lastListings.get(each.key) !== each && !lists.has(each));
  for (const entry of [...earlier, ...[...lists.values()].flat()]) {
    const alone = { bundles: { [entry.key]: entry.value } };
    warnings.push(...validate('autoload', alone, { ...subject, locate: entry.place }));
  }
  const { actionManager, migrations, replaces, routing } = value as {
    actionManager?: string;
    migrations?: string;
    replaces?: Names;
    routing?: { priority?: number | string };
  };
  const managerPlace = (): Place => locate(['actionManager']);
  return {
    declarations: bundles.flatMap(
      (entry) =>
        lists.get(entry)?.map((item) => ({ ...readDeclaration(item, referrer), isInstance: true })) ??
        readDeclaration(entry, referrer),
    ),
    actionManager:
      actionManager === undefined
        ? undefined
        : { reference: parseReference(actionManager, referrer, managerPlace), place: managerPlace },
    migrations: migrations === undefined ? undefined : { folder: migrations, place: () => locate(['migrations']) },
    replaces: [replaces ?? []].flat().map((name) => name.trim()),
    priority: Number(routing?.priority ?? 0),
    warnings,
  };
}
