import { hash } from 'node:crypto';
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { threadId } from 'node:worker_threads';
import { messageOf } from '../../support/errors/thrown.js';
import { trace } from '../../support/files/builtins.js';
import { joinPath, toProjectPath } from '../../support/files/project-path.js';
import { Reader, type Observation, type Question } from '../../support/files/reader.js';
import type { Stamp } from '../../support/files/stamp.js';
import { pause, TEMPORARY, writeFiles, type FileChange } from '../../support/files/write-files.js';
import { makeWorkFolder } from '../../support/files/make-work-folder.js';
import { CACHE_DIR } from '../../support/files/work-folder.js';
import { cacheFileFor, formatCacheFile, type Answers, type CacheFile } from './cache-file.js';
import { OWN_MODULE } from './own-module.js';

/** Matches no file, so the content is compared at the next boot. */
const UNSURE: Stamp = [-1, -1, -1, -1];

/** File times advance in ticks, so a file may change again without its stamp changing until its tick is over. */
const TICK = 20;
const WHOLE_SECONDS_TICK = 2000;

function digest(answer: Observation['answer']): string {
  if (answer === undefined) return '';
  const content = typeof answer === 'string' || Buffer.isBuffer(answer) ? answer : JSON.stringify([...answer]);
  return hash('sha1', content, 'base64url').slice(0, 16);
}

function digestAll(seen: Observation[]): Answers[number] {
  const answers: Answers[number] = {};
  for (const { question, answer } of seen) answers[question] = digest(answer);
  return answers;
}

function isSettled({ stamp, time }: Observation): boolean {
  const changed = stamp[3];
  return stamp !== UNSURE && time - changed > (changed % 1000 === 0 ? WHOLE_SECONDS_TICK : TICK);
}

function stampOfAll(seen: Observation[]): Stamp {
  return seen.every(isSettled) ? seen[0]!.stamp : UNSURE;
}

/** Puts the questions again. Returns the path's stamp if the answers are the same. */
function recheck(reader: Reader, path: string, answers: Answers[number]): Stamp | undefined {
  const seen = Object.keys(answers).map((question) => reader.observe(question as Question, path));
  if (seen.every(({ question, answer }) => digest(answer) === answers[question])) return stampOfAll(seen);
  trace('%s has changed', path);
  return undefined;
}

/** A cache is a convenience: failing to store one is no failure. */
async function store(projectDir: string, file: CacheFile<unknown>): Promise<void> {
  try {
    makeWorkFolder(projectDir);
    const change = { file: cacheFileFor(file.entry.key), bytes: formatCacheFile(file) };
    await writeFiles(projectDir, [change], { within: CACHE_DIR, suffix: `.${process.pid}.${threadId}` });
    const folder = join(projectDir, CACHE_DIR);
    const prefix = change.file.slice(CACHE_DIR.length + 1);
    // Left by a killed process, or about to replace this file with the same value.
    for (const name of readdirSync(folder).filter((each) => each.startsWith(prefix) && each.endsWith(TEMPORARY))) {
      rmSync(join(folder, name), { force: true });
    }
  } catch (error) {
    trace('the cache is not stored: %s', messageOf(error));
  }
}

/** Compares the `changed` paths by content. A project that was moved or copied is left unwritten. */
export async function confirmCache(projectDir: string, file: CacheFile<unknown>, changed: number[]): Promise<boolean> {
  const { entry } = file;
  const reader = new Reader(projectDir);
  try {
    for (const index of changed) {
      const stamp = recheck(reader, entry.paths[index]!, entry.answers[index]!);
      if (stamp === undefined) return false;
      file.stamps.set(stamp, index * 4);
    }
  } catch {
    return false;
  }
  if (entry.root === projectDir) await store(projectDir, file);
  return true;
}

/** Stores a value with what `reader` saw, apart from what is minor, and with the files that were `written` since. */
export async function writeCache(
  reader: Reader,
  key: string,
  value: unknown,
  written: FileChange[] = [],
): Promise<void> {
  const { projectDir } = reader;
  const started = Date.now();
  reader.adopt(
    written.map(({ file, bytes }) => ({ question: 'read', path: file, answer: bytes, stamp: UNSURE, time: 0 })),
  );
  if (OWN_MODULE !== undefined) {
    const own = toProjectPath(projectDir, fileURLToPath(OWN_MODULE));
    for (const file of [own, joinPath(own, '../planning.js'), joinPath(own, '../../package.json')]) reader.read(file);
  }
  const decisive = new Map<string, Observation[]>();
  const all = reader.observations;
  for (const { path, isMinor } of all) if (!isMinor) decisive.set(path, []);
  for (const each of all) decisive.get(each.path)?.push(each);
  const [paths, answers] = [[...decisive.keys()], [...decisive.values()].map(digestAll)];
  const stamps = new Float64Array(paths.length * 4);
  const unsure: number[] = [];
  for (const [index, seen] of [...decisive.values()].entries()) {
    const stamp = stampOfAll(seen);
    stamps.set(stamp, index * 4);
    if (stamp === UNSURE) unsure.push(index);
  }
  const file = { entry: { key, root: projectDir, paths, answers, value }, stamps };
  if (unsure.length === 0) return store(projectDir, file);
  await pause(Math.max(0, started + TICK + 2 - Date.now()));
  await confirmCache(projectDir, file, unsure);
}

export async function computeAndCache<T>(
  projectDir: string,
  key: string,
  compute: (reader: Reader) => Promise<T>,
): Promise<T> {
  const reader = new Reader(projectDir);
  const value = await compute(reader);
  await writeCache(reader, key, { value });
  return value;
}
