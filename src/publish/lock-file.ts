import { parse } from 'jsonc-parser';
import { BundlebootError } from '../errors/bundleboot-error.js';
import { decodeText } from '../files/decode.js';
import { compareText, isMap } from '../files/json-value.js';
import type { Reader } from '../files/reader.js';
import { refuseNewerFormat } from '../files/stored-format.js';
import { validate } from '../schema/validate.js';
import { isSafePackageName, isSlotOf } from './layout.js';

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

interface StoredPackage extends Partial<Pick<LockedPackage, 'generation' | 'path' | 'stray' | 'via'>> {
  files?: Record<string, string>;
  offered?: Record<string, string>;
}

type StoredLock = Record<'packages' | 'removed', Record<string, StoredPackage>>;

const CONFLICT = /^<{7}(?: .*)?\n([^]*?)(?:^\|{7}(?: .*)?\n[^]*?)?^={7}\n([^]*?)^>{7}(?: .*)?$/gm;

function damaged(problem: string, file: string): BundlebootError {
  const fix = 'Restore it from version control. Deleting it works too: copies that differ then count as edited.';
  return new BundlebootError('INVALID_LOCK_FILE', problem, { file, fix });
}

/** Adds one version of the file to `lock`. Where two versions disagree the result is the one that loses nothing. */
function absorb(lock: Lock, value: unknown, file: string): void {
  refuseNewerFormat(isMap(value) ? value.formatVersion : undefined, FORMAT_VERSION, 'The file', { file });
  try {
    validate('lock', value, { code: 'INVALID_LOCK_FILE', name: 'It', locate: () => ({}) });
  } catch (error) {
    throw damaged(`The file is damaged. ${(error as Error).message.split('\n')[0]}`, file);
  }
  for (const section of ['packages', 'removed'] as const) {
    for (const [name, stored] of Object.entries((value as StoredLock)[section])) {
      if (!isSafePackageName(name)) throw damaged(`${JSON.stringify(name)} is no package name.`, file);
      const known = lock.get(name);
      const files = known?.files ?? new Map<string, LockedFile>();
      for (const [slot, hash] of Object.entries(stored.files ?? {})) {
        if (!isSlotOf(name, slot)) throw damaged(`${JSON.stringify(slot)} is no published file of ${name}.`, file);
        const { shipped = [], offered = stored.offered?.[slot] } = files.get(slot) ?? {};
        files.set(slot, { shipped: [...new Set([...shipped, hash])], offered });
      }
      lock.set(name, {
        removed: section === 'removed' && (known?.removed ?? true),
        generation: Math.max(stored.generation ?? 1, known?.generation ?? 1),
        path: stored.path ?? known?.path,
        stray: (stored.stray ?? false) && (known?.stray ?? true),
        via: [...new Set([...(known?.via ?? []), ...(stored.via ?? [])])],
        files,
      });
    }
  }
}

/** Reads `lock.json`. One with merge conflict markers gives what both sides knew. */
export function readLock(reader: Reader, file: string): { lock: Lock; hadConflicts: boolean } {
  const lock: Lock = new Map();
  const bytes = reader.read(file);
  if (bytes === undefined) return { lock, hadConflicts: false };
  const text = decodeText(bytes, { file });
  const sides = ['$1', '$2'].map((side) => text.replace(CONFLICT, side));
  const hadConflicts = sides[0] !== text;
  for (const side of hadConflicts ? sides : [text]) {
    let value: unknown;
    try {
      // A side's commas need not fit the lines that merged cleanly, and the lenient parser passes over that.
      value = hadConflicts ? parse(side) : JSON.parse(side);
    } catch {
      throw damaged('The file is not valid JSON.', file);
    }
    absorb(lock, value, file);
  }
  return { lock, hadConflicts };
}

function sortedObject<T>(entries: (readonly [string, T])[]): Record<string, T> {
  return Object.fromEntries(entries.sort(([a], [b]) => compareText(a, b)));
}

function toStored({ generation, path, stray, via, files }: LockedPackage): StoredPackage {
  const hashes = (pick: (file: LockedFile) => string | undefined): Record<string, string> | undefined => {
    const entries = [...files].flatMap(([slot, file]) =>
      pick(file) === undefined ? [] : [[slot, pick(file)!] as const],
    );
    return entries.length > 0 ? sortedObject(entries) : undefined;
  };
  return {
    generation: generation > 1 ? generation : undefined,
    path,
    stray: stray || undefined,
    via: via.length > 0 ? via.toSorted(compareText) : undefined,
    files: hashes(({ shipped }) => shipped[0]),
    offered: hashes(({ offered }) => offered),
  };
}

/** The same text for the same content, on every machine. */
export function formatLock(lock: Lock): string {
  const section = (removed: boolean): Record<string, StoredPackage> =>
    sortedObject([...lock].filter(([, pkg]) => pkg.removed === removed).map(([name, pkg]) => [name, toStored(pkg)]));
  return `${JSON.stringify({ formatVersion: FORMAT_VERSION, packages: section(false), removed: section(true) }, null, 2)}\n`;
}
