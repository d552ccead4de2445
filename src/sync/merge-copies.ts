import { execFileSync } from 'node:child_process';
import { posix } from 'node:path';
import { diff3Merge } from 'node-diff3';
import { BundlebootError } from '../errors/bundleboot-error.js';
import { decodeText } from '../files/decode.js';
import { parseJsonDocument } from '../files/json-document.js';
import { MAX_YAML_BYTES } from '../files/limits.js';
import { writeFiles } from '../files/write-files.js';
import { acquireFileLock } from '../lock/file-lock.js';
import { makePlan, type Draft } from '../plan/make-plan.js';
import type { Project } from '../project/locate.js';
import { parseYaml } from '../yaml/parse-yaml.js';
import { contentHash } from '../publish/content-hash.js';
import type { Copy } from '../publish/copies.js';
import { formatLock, readLock, type Lock } from '../publish/lock-file.js';
import { readShippedTexts } from '../publish/shipped-texts.js';

export interface MergeResult {
  package: string;
  file: string;
  /** `no base` means that the version the copy was made from is nowhere to be found. */
  outcome: 'merged' | 'conflict' | 'no-base';
}

function findInHistory(projectDir: string, file: string, hash: string): string | undefined {
  const git = (...args: string[]): Buffer =>
    execFileSync('git', ['--literal-pathspecs', ...args], {
      cwd: projectDir,
      stdio: 'pipe',
      maxBuffer: MAX_YAML_BYTES,
    });
  try {
    const commits = String(git('log', '--format=%H', '--diff-filter=AM', '--max-count=200', '--', file))
      .split('\n')
      .filter(Boolean);
    for (const commit of commits) {
      const bytes = git('show', `${commit}:./${file}`);
      if (contentHash(bytes) === hash) return decodeText(bytes, { file });
    }
  } catch {
    // No git, or no repository.
  }
  return undefined;
}

/**
 * On a machine that never had the old version installed, it may still be at hand as an untouched copy for another
 * environment, or git may have it from before the edit.
 */
function findBase({ reader, publication }: Draft, copy: Copy, hash: string): string | undefined {
  const slots = [...publication.lock.get(copy.package)!.files.keys()].map((slot) => `${publication.dir}/${slot}`);
  const twins = slots.filter((file) => file !== copy.file && posix.basename(file) === posix.basename(copy.file));
  for (const file of [copy.file, ...twins, `${copy.file}.new`]) {
    const bytes = reader.read(file);
    const text =
      bytes && contentHash(bytes) === hash ? decodeText(bytes, { file }) : findInHistory(reader.projectDir, file, hash);
    if (text !== undefined) return text;
  }
  return undefined;
}

/** Two changes that do not touch the same lines can still clash, for example by adding the same key. */
function isReadable(bytes: Buffer, file: string): boolean {
  try {
    if (file.endsWith('.json')) parseJsonDocument(bytes, { file });
    else parseYaml(bytes.toString(), { file });
    return true;
  } catch (error) {
    if (error instanceof BundlebootError) return false;
    throw error;
  }
}

function mergeText(base: string, copy: Buffer, original: Buffer, file: string): Buffer | undefined {
  const lines = (text: string): string[] => text.replace(/\n$/, '').split('\n');
  const regions = diff3Merge(lines(decodeText(copy, { file })), lines(base), lines(decodeText(original, { file })));
  if (regions.some(({ conflict }) => conflict)) return undefined;
  const merged = Buffer.from([...regions.flatMap(({ ok }) => ok ?? []), ''].join(copy.includes('\r') ? '\r\n' : '\n'));
  return isReadable(merged, file) ? merged : undefined;
}

/** `stored` is `lock.json` as it stands, which must not get ahead of the files that are still to be published. */
async function mergeCopy(
  draft: Draft,
  copy: Copy,
  stored: Lock,
  texts: Map<string, string>,
): Promise<MergeResult['outcome']> {
  const { reader, publication } = draft;
  const { file } = copy;
  const locked = stored.get(copy.package)?.files.get(file.slice(publication.dir.length + 1));
  const original = reader.read(copy.original!)!;
  if (locked === undefined || locked.shipped[0] === contentHash(original)) return 'no-base';
  const base = texts.get(locked.shipped[0]!) ?? findBase(draft, copy, locked.shipped[0]!);
  if (base === undefined) return 'no-base';
  const bytes = mergeText(base, reader.read(file)!, original, file);
  if (bytes === undefined) return 'conflict';
  const offer = reader.read(`${file}.new`);
  const isOurs = offer !== undefined && [contentHash(original), locked.offered].includes(contentHash(offer));
  Object.assign(locked, { shipped: [contentHash(original)], offered: undefined });
  const lock = { file: publication.lockFile, bytes: Buffer.from(formatLock(stored)) };
  const changes = [{ file, bytes }, ...(isOurs ? [{ file: `${file}.new`, bytes: undefined }] : []), lock];
  await writeFiles(reader.projectDir, changes, { within: publication.dir, durable: true });
  return 'merged';
}

/** Merges each upgrade that lies beside an edited copy into it. On a conflict the copy is left alone. */
export async function mergeCopies(project: Project, warn: (message: string) => void): Promise<MergeResult[]> {
  const lock = await acquireFileLock(project.dir, warn);
  try {
    lock.keepAlive();
    const draft = await makePlan(project);
    const { lock: stored, hadConflicts } = readLock(draft.reader, draft.publication.lockFile);
    if (hadConflicts) return [];
    const texts = readShippedTexts(project.dir);
    const results: MergeResult[] = [];
    for (const copy of draft.publication.copies.filter(({ state }) => state === 'diverged')) {
      results.push({ package: copy.package, file: copy.file, outcome: await mergeCopy(draft, copy, stored, texts) });
    }
    return results;
  } finally {
    await lock.release();
  }
}
