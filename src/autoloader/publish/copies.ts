import { MAX_MANIFEST_BYTES, MAX_YAML_BYTES } from '../../support/files/limits.js';
import type { Reader } from '../../support/files/reader.js';
import type { FileChange } from '../../support/files/write-files.js';
import { contentHash } from './content-hash.js';
import type { LockedFile } from './lock-file.js';

/**
 * How a published copy stands to its original.
 * - `missing`, `outdated`: untouched, and about to be written.
 * - `edited`: the user changed it. `diverged`: so did the package, and its version lies beside it as `.new`.
 * - `leftover`: edited, and the package no longer ships it or was uninstalled. It stays but is not loaded.
 */
export type CopyState = 'current' | 'missing' | 'outdated' | 'edited' | 'diverged' | 'leftover';

export interface Copy {
  package: string;
  /** A project path, like `original`. */
  file: string;
  original: string | undefined;
  state: CopyState;
}

/** What to do about one copy, and what `lock.json` says of it afterwards. */
export interface Verdict {
  state: CopyState | undefined;
  locked: LockedFile | undefined;
  changes: FileChange[];
}

export function readShipped(reader: Reader, file: string, packageName: string): Buffer | undefined {
  return reader.read(file, file.endsWith('.json') ? MAX_MANIFEST_BYTES : MAX_YAML_BYTES, { package: packageName });
}

function isUntouched(hash: string, locked: LockedFile | undefined): boolean {
  return locked !== undefined && (locked.shipped.includes(hash) || locked.offered === hash);
}

/** Deletes the `.new` file, unless the user has changed that too. */
function withdrawOffer(reader: Reader, file: string, locked: LockedFile | undefined): FileChange[] {
  const offer = locked?.offered === undefined ? undefined : reader.read(`${file}.new`);
  return offer !== undefined && contentHash(offer) === locked?.offered
    ? [{ file: `${file}.new`, bytes: undefined }]
    : [];
}

function judgeEdited(reader: Reader, file: string, original: Buffer, locked: LockedFile | undefined): Verdict {
  const hash = contentHash(original);
  const base = locked?.shipped.find((each) => each !== hash);
  const offer = reader.read(`${file}.new`);
  // Deleting the .new file is how a user says that the upgrade is dealt with.
  const isSettled = locked?.offered === hash ? offer === undefined : locked !== undefined && base === undefined;
  if (isSettled) return { state: 'edited', locked: { shipped: [hash] }, changes: withdrawOffer(reader, file, locked) };
  const offered = offer === undefined ? undefined : contentHash(offer);
  const mayWrite = offered !== hash && (offered === undefined || offered === locked?.offered);
  return {
    state: 'diverged',
    locked: { shipped: [base ?? hash], offered: mayWrite || offered === hash ? hash : locked?.offered },
    changes: mayWrite ? [{ file: `${file}.new`, bytes: original }] : [],
  };
}

/** For a file that the package ships. A copy that `lock.json` does not know counts as edited if it differs. */
export function judgeCopy(
  reader: Reader,
  { file, package: packageName }: Pick<Copy, 'file' | 'package'>,
  original: Buffer,
  locked: LockedFile | undefined,
): Verdict {
  const copy = readShipped(reader, file, packageName);
  const hash = contentHash(original);
  const copyHash = copy === undefined ? undefined : copy.equals(original) ? hash : contentHash(copy);
  if (copyHash !== undefined && copyHash !== hash && !isUntouched(copyHash, locked)) {
    return judgeEdited(reader, file, original, locked);
  }
  const state = copyHash === undefined ? 'missing' : copyHash === hash ? 'current' : 'outdated';
  const write = state === 'current' ? [] : [{ file, bytes: original }];
  return { state, locked: { shipped: [hash] }, changes: [...write, ...withdrawOffer(reader, file, locked)] };
}

/** For a copy whose original is gone for good. */
export function judgeOrphan(reader: Reader, file: string, locked: LockedFile): Verdict {
  const copy = reader.read(file);
  const changes = withdrawOffer(reader, file, locked);
  if (copy === undefined) return { state: undefined, locked: undefined, changes };
  if (!isUntouched(contentHash(copy), locked))
    return { state: 'leftover', locked: { shipped: locked.shipped }, changes };
  return { state: undefined, locked: undefined, changes: [{ file, bytes: undefined }, ...changes] };
}
