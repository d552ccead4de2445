import { BundlebootError, formatProblem } from '../../support/errors/bundleboot-error.js';
import { compareText } from '../../support/files/json-value.js';
import { joinPath } from '../../support/files/project-path.js';
import type { Reader } from '../../support/files/reader.js';
import type { Package } from '../discovery/package.js';
import type { Manifest } from './manifests/parse-manifest.js';
import type { Migration } from './snapshot.js';

const MODULE = /(?<!\.d)\.[cm]?[jt]s$/;
const isTypeScript = (file: string): boolean => file.endsWith('ts');
const withoutEnding = (file: string): string => file.replace(/\.\w+$/, '').normalize();

/** Numbers count by value, however long they are. `Intl` is left out, since the order must be the same everywhere. */
function compareNaturally(a: string, b: string): number {
  const padded = (name: string): string => name.toLowerCase().replace(/\d+/g, (digits) => digits.padStart(255, '0'));
  return compareText(padded(a), padded(b)) || compareText(a, b);
}

/** The migrations in the folder that a manifest names, in the order in which they run. */
export function findMigrations(
  reader: Reader,
  pkg: Package,
  { migrations }: Manifest,
  warnings: string[],
): Migration[] | undefined {
  if (migrations === undefined) return undefined;
  const refuse = (problem: string, fix: string): never => {
    throw new BundlebootError('INVALID_MANIFEST', problem, { ...migrations.place(), fix });
  };
  const written = migrations.folder.trim().replaceAll('\\', '/');
  if (/^(?:\/|[a-z]+:)|(?:^|\/)\.\.(?:\/|$)/i.test(written)) {
    refuse('The folder of "migrations" lies outside the package.', 'Name one inside it, as in "./migrations".');
  }
  const folder = joinPath(pkg.dir, written, '.');
  const listing =
    reader.list(folder) ??
    refuse(
      `"migrations" names ${written}, which is no folder.`,
      'Correct the path or build the package. A published one must have the folder in "files" in its package.json.',
    );
  const files = [...listing].flatMap(([file, kind]) => (kind === 'dir' || /^[._]/.test(file) ? [] : file));
  const byName = new Map<string, string>();
  // A compiler may have put its output beside the source.
  for (const file of files.filter((each) => MODULE.test(each)).sort((a, b) => +isTypeScript(a) - +isTypeScript(b))) {
    const twin = byName.get(withoutEnding(file));
    if (twin === undefined) byName.set(withoutEnding(file), file);
    else if (isTypeScript(twin) === isTypeScript(file)) {
      refuse(`The migrations ${twin} and ${file} have the same name.`, 'Rename or delete the one that has never run.');
    }
  }
  if (byName.size === 0 && listing.size > 0 && [...listing.keys()].some((file) => !/^[._]|\.md$/i.test(file))) {
    const fix = 'A migration is a module directly in the folder that exports up(container, context).';
    warnings.push(formatProblem(`${written} holds no migration.`, { ...migrations.place(), fix }));
  } else {
    for (const file of files.filter((each) => /\.sql$/i.test(each) && !byName.has(withoutEnding(each)))) {
      const fix = 'Add a module of the same name that runs it. If another one does, start its name with "_".';
      const place = { package: pkg.name, file: joinPath(folder, file) };
      warnings.push(formatProblem('It is no module, so it never runs.', { ...place, fix }));
    }
  }
  return [...byName]
    .sort(([a], [b]) => compareNaturally(a, b))
    .map(([name, file]) => ({ name, module: joinPath(folder, file) }));
}
