import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { decodeText } from '../../support/files/decode.js';
import { compareText, isMap } from '../../support/files/json-value.js';
import type { Reader } from '../../support/files/reader.js';
import { refuseNewerFormat } from '../../support/files/stored-format.js';
import { validate } from '../../support/files/validate.js';
import { isSafePackageName, keyOf, keyOfSlot } from './layout.js';
import { parseMergedJson } from './merged-json.js';

const FORMAT_VERSION = 1;

/** What is known of one published copy. */
export interface LockedFile {
  /** The hashes that the copy may have been made from: one, or after a merge conflict one for each side. */
  shipped: string[];
  /** The hash of the upgrade that was put beside an edited copy. */
  offered?: string;
}

export interface LockedPackage {
  removed: boolean;
  generation: number;
  /** The folder of a local bundle. */
  path?: string;
  /** Nothing ever declared it. */
  stray: boolean;
  via: string[];
  /** By slot. */
  files: Map<string, LockedFile>;
}

export type Lock = Map<string, LockedPackage>;

type StoredPackage = Partial<Pick<LockedPackage, 'generation' | 'path' | 'stray' | 'via'>>;

// Git merges lines. So the file has one line for each package and each copy, and no line takes its meaning from the
// lines around it: nested, a merge could hand one package's hashes to another.
interface StoredLock {
  packages: Record<string, StoredPackage>;
  removed: Record<string, StoredPackage>;
  /** By slot, and for an offer by the slot with `.new`. */
  files: Record<string, string>;
}

function damaged(problem: string, file: string): BundlebootError {
  const fix = 'Restore it from version control. Deleting it works too: copies that differ then count as edited.';
  return new BundlebootError('INVALID_LOCK_FILE', problem, { file, fix });
}

function checkSide(value: unknown, file: string): StoredLock {
  if (value === undefined) throw damaged('The file is not valid JSON.', file);
  refuseNewerFormat(isMap(value) ? value.formatVersion : undefined, FORMAT_VERSION, 'The file', { file });
  try {
    validate('lock', value, { code: 'INVALID_LOCK_FILE', name: 'It', locate: () => ({}) });
  } catch (error) {
    throw damaged(`The file is damaged. ${(error as Error).message.split('\n')[0]}`, file);
  }
  return value as StoredLock;
}

/** Where two sides disagree, the result is the one that loses nothing. */
function addPackages(lock: Lock, side: StoredLock, file: string): void {
  for (const section of ['packages', 'removed'] as const) {
    for (const [name, stored] of Object.entries(side[section])) {
      if (!isSafePackageName(name)) throw damaged(`${JSON.stringify(name)} is no package name.`, file);
      const known = lock.get(name);
      lock.set(name, {
        removed: section === 'removed' && (known?.removed ?? true),
        generation: Math.max(stored.generation ?? 1, known?.generation ?? 1),
        path: stored.path ?? known?.path,
        stray: (stored.stray ?? false) && (known?.stray ?? true),
        via: [...new Set([...(known?.via ?? []), ...(stored.via ?? [])])],
        files: new Map(),
      });
    }
  }
}

function addFiles(lock: Lock, sides: StoredLock[], file: string): void {
  const byKey = new Map([...lock].map(([name, { files }]) => [keyOf(name), files]));
  const lines = sides.flatMap(({ files }) => Object.entries(files));
  for (const [name, hash] of lines.sort(([a], [b]) => compareText(a, b))) {
    const slot = name.replace(/\.new$/, '');
    const key = keyOfSlot(slot);
    if (key === undefined) throw damaged(`${JSON.stringify(name)} is no published file.`, file);
    // A copy whose package is not listed is left alone, like any file that Bundleboot does not know.
    const files = byKey.get(key);
    const known = files?.get(slot);
    if (slot === name) files?.set(slot, { shipped: [...new Set([...(known?.shipped ?? []), hash])] });
    else if (known !== undefined) known.offered ??= hash;
  }
}

/** Reads `lock.json`. One that a merge left with conflict markers, or otherwise no JSON, gives what both sides knew. */
export function readLock(reader: Reader, file: string): { lock: Lock; hadConflicts: boolean } {
  const lock: Lock = new Map();
  const bytes = reader.read(file);
  if (bytes === undefined) return { lock, hadConflicts: false };
  const sides = parseMergedJson(decodeText(bytes, { file })).map((side) => checkSide(side, file));
  for (const side of sides) addPackages(lock, side, file);
  addFiles(lock, sides, file);
  return { lock, hadConflicts: sides.length > 1 };
}

/** One line, spaced as formatters would leave it. */
function formatPackage({ generation, path, stray, via }: LockedPackage): string {
  const fields = [
    generation > 1 && `"generation": ${generation}`,
    path !== undefined && `"path": ${JSON.stringify(path)}`,
    stray && '"stray": true',
    via.length > 0 &&
      `"via": [${via
        .toSorted(compareText)
        .map((name) => JSON.stringify(name))
        .join(', ')}]`,
  ].filter(Boolean);
  return fields.length > 0 ? `{ ${fields.join(', ')} }` : '{}';
}

function formatSection(name: string, entries: string[][]): string {
  const lines = entries
    .sort(([a], [b]) => compareText(a!, b!))
    .map(([key, value]) => `\n    ${JSON.stringify(key)}: ${value}`);
  return `  "${name}": {${lines.join(',')}\n  }`;
}

/** The same text for the same content, on every machine. */
export function formatLock(lock: Lock): string {
  const packages = (removed: boolean): string[][] =>
    [...lock].filter(([, pkg]) => pkg.removed === removed).map(([name, pkg]) => [name, formatPackage(pkg)]);
  const files = [...lock.values()]
    .flatMap((pkg) => [...pkg.files])
    .flatMap(([slot, { shipped, offered }]) => [
      [slot, `"${shipped[0]}"`],
      ...(offered ? [[`${slot}.new`, `"${offered}"`]] : []),
    ]);
  const sections = [
    formatSection('packages', packages(false)),
    formatSection('removed', packages(true)),
    formatSection('files', files),
  ];
  return `{\n  "formatVersion": ${FORMAT_VERSION},\n${sections.join(',\n')}\n}\n`;
}
