import * as fs from 'node:fs';
import { dirname, resolve, sep } from 'node:path';
import { BundlebootError } from '../errors/bundleboot-error.js';
import { codeOf, messageOf } from '../errors/thrown.js';

/** A file to write, or without `bytes` to delete. */
export interface FileChange {
  /** A project path. */
  file: string;
  bytes: Buffer | undefined;
}

export interface WriteOptions {
  /** The folder that no change may leave, not even through a link. */
  within: string;
  /** Reach the disk before returning, for what cannot be made again. */
  durable?: boolean;
  /** For writers that hold no lock, and so need temporary names of their own. */
  suffix?: string;
}

export const TEMPORARY = '.bundleboot-tmp';

const READ_ONLY = new Set(['EROFS', 'EACCES', 'EPERM']);

/** Whether a write failed because this process may not write there at all. */
export function isReadOnly(error: unknown): boolean {
  return READ_ONLY.has(codeOf(error instanceof BundlebootError ? error.cause : error) ?? '');
}

export function writeFailed(file: string, cause: unknown): BundlebootError {
  if (cause instanceof BundlebootError) return cause;
  const isFull = ['ENOSPC', 'EDQUOT', 'EFBIG'].includes(codeOf(cause) ?? '');
  const problem = isFull ? `The disk is full (${codeOf(cause)}).` : `Cannot write it: ${messageOf(cause)}.`;
  const fix = isFull ? 'Free some space, and try again.' : 'Check that this user may write there, and try again.';
  return new BundlebootError('WRITE_FAILED', `${problem} The earlier state is kept.`, { file, fix, cause });
}

export function pause(milliseconds: number): Promise<void> {
  return new Promise((done) => setTimeout(done, milliseconds));
}

/** On Windows a rename fails while another process, or a virus scanner, has the target open. */
export async function renamePatiently(from: string, to: string): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    try {
      return fs.renameSync(from, to);
    } catch (error) {
      if (process.platform !== 'win32' || attempt === 20 || !(isReadOnly(error) || codeOf(error) === 'EBUSY'))
        throw error;
      await pause(attempt * 10);
    }
  }
}

/** Makes a folder inside `root`, after checking that the part that exists does not lead out of it. */
function prepareFolder(folder: string, root: string, file: string): void {
  if (!`${folder}${sep}`.startsWith(root + sep)) {
    const fix = 'Check the name of the package or environment that it is for.';
    throw new BundlebootError('WRITE_FAILED', 'It lies outside the folders that Bundleboot writes to.', { file, fix });
  }
  let existing = folder;
  while (!fs.existsSync(existing)) existing = dirname(existing);
  if (existing.length > root.length && !`${fs.realpathSync(existing)}${sep}`.startsWith(fs.realpathSync(root) + sep)) {
    const fix = 'Replace the link with a real folder.';
    throw new BundlebootError('WRITE_FAILED', 'Its folder is a link that leads elsewhere.', { file, fix });
  }
  if (existing !== folder) fs.mkdirSync(folder, { recursive: true });
}

/** A fresh file, so that a link left under the temporary name is not written through. */
function stage(temporary: string, bytes: Buffer, flush: boolean): void {
  try {
    fs.writeFileSync(temporary, bytes, { flag: 'wx', flush });
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
    fs.unlinkSync(temporary);
    fs.writeFileSync(temporary, bytes, { flag: 'wx', flush });
  }
}

/** A rename outlasts a power cut only once its folder is flushed. Windows and some mounts cannot do that. */
function flushFolder(folder: string): void {
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(folder, 'r');
    fs.fsyncSync(descriptor);
  } catch {
    // The file itself is flushed.
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

function removeEmptyFolders(folders: Iterable<string>, root: string): void {
  for (const start of folders) {
    try {
      for (let folder = start; folder.length > root.length; folder = dirname(folder)) fs.rmdirSync(folder);
    } catch {
      // Not empty.
    }
  }
}

/**
 * Writes all files under temporary names and only then renames them in order, so that nobody reads half a file and a
 * full disk changes nothing. The names are fixed: after a crash, the next attempt takes over what was left.
 */
export async function writeFiles(projectDir: string, changes: FileChange[], options: WriteOptions): Promise<void> {
  const root = resolve(projectDir, options.within);
  const suffix = `${options.suffix ?? ''}${TEMPORARY}`;
  const steps = changes.map((change) => ({ ...change, target: resolve(projectDir, change.file) }));
  const folders = new Set<string>();
  let current = options.within;
  try {
    for (const { file, bytes, target } of steps) {
      current = file;
      if (!folders.has(dirname(target))) prepareFolder(dirname(target), root, file);
      folders.add(dirname(target));
      if (bytes !== undefined) stage(target + suffix, bytes, options.durable ?? false);
    }
    for (const { file, bytes, target } of steps) {
      current = file;
      if (bytes !== undefined) await renamePatiently(target + suffix, target);
      else fs.rmSync(target, { force: true });
    }
    if (options.durable) folders.forEach(flushFolder);
  } catch (cause) {
    for (const { target } of steps.filter((step) => folders.has(dirname(step.target)))) {
      await fs.promises.rm(target + suffix, { force: true }).catch(() => undefined);
    }
    throw writeFailed(current, cause);
  } finally {
    // Without a lock, another writer may be about to use the folder.
    if (options.suffix === undefined) removeEmptyFolders(folders, root);
  }
}
