import { execFileSync } from 'node:child_process';
import { posix } from 'node:path';
import { decodeText } from '../../support/files/decode.js';
import { MAX_YAML_BYTES } from '../../support/files/limits.js';
import { writeFiles } from '../../support/files/write-files.js';
import { acquireFileLock } from '../../support/process-lock/file-lock.js';
import { makePlan, type Draft } from '../../autoloader/plan/make-plan.js';
import type { Project } from '../../autoloader/project/locate.js';
import { contentHash } from '../../autoloader/publish/content-hash.js';
import type { Copy } from '../../autoloader/publish/copies.js';
import { formatLock, readLock, type Lock } from '../../autoloader/publish/lock-file.js';
import { readShippedTexts } from '../../autoloader/publish/shipped-texts.js';
import { mergeText } from './merge-text.js';

export interface MergeResult {
  package: string;
  file: string;
  /** `no base` means that the version the copy was made from is nowhere to be found. */
  outcome: 'merged' | 'conflict' | 'no-base';
  /** The line of the copy where a conflict is, if it is in one place. */
  line?: number;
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

/** `stored` is `lock.json` as it stands, which must not get ahead of the files that are still to be published. */
async function mergeCopy(
  draft: Draft,
  copy: Copy,
  stored: Lock,
  texts: Map<string, string>,
): Promise<Pick<MergeResult, 'outcome' | 'line'>> {
  const { reader, publication } = draft;
  const { file } = copy;
  const locked = stored.get(copy.package)?.files.get(file.slice(publication.dir.length + 1));
  const original = reader.read(copy.original!)!;
  if (locked === undefined || locked.shipped[0] === contentHash(original)) return { outcome: 'no-base' };
  const base = texts.get(locked.shipped[0]!) ?? findBase(draft, copy, locked.shipped[0]!);
  if (base === undefined) return { outcome: 'no-base' };
  const mine = reader.read(file)!;
  const merged = mergeText(base, decodeText(mine, { file }), decodeText(original, { file }), file);
  if (merged.lines === undefined) return { outcome: 'conflict', line: merged.line };
  const bytes = Buffer.from([...merged.lines, ''].join(mine.includes('\r') ? '\r\n' : '\n'));
  const offer = reader.read(`${file}.new`);
  const isOurs = offer !== undefined && [contentHash(original), locked.offered].includes(contentHash(offer));
  Object.assign(locked, { shipped: [contentHash(original)], offered: undefined });
  const lock = { file: publication.lockFile, bytes: Buffer.from(formatLock(stored)) };
  const changes = [{ file, bytes }, ...(isOurs ? [{ file: `${file}.new`, bytes: undefined }] : []), lock];
  await writeFiles(reader.projectDir, changes, { within: publication.dir, durable: true });
  return { outcome: 'merged' };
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
      results.push({ package: copy.package, file: copy.file, ...(await mergeCopy(draft, copy, stored, texts)) });
    }
    return results;
  } finally {
    await lock.release();
  }
}
