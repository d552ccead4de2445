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

function isSettled({ stamp, time }: Observation): boolean {
  const changed = stamp[3];
  return stamp !== UNSURE && time - changed > (changed % 1000 === 0 ? WHOLE_SECONDS_TICK : TICK);
}

/** Puts the questions again. Returns the path's stamp if the answers are the same. */
function recheck(projectDir: string, path: string, answers: Answers[number]): Stamp | undefined {
  const reader = new Reader(projectDir);
  const same = Object.entries(answers).every(([question, was]) => digest(reader[question as Question](path)) === was);
  if (!same) trace('%s has changed', path);
  const [first] = reader.observations;
  return !same || first === undefined ? undefined : isSettled(first) ? first.stamp : UNSURE;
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
export async function confirmCache(
  projectDir: string,
  file: CacheFile<unknown>,
  changed: number[],
  mayWrite: boolean,
): Promise<boolean> {
  const { entry } = file;
  try {
    for (const index of changed) {
      const stamp = recheck(
        projectDir,
        entry.paths[index] ?? entry.minorPaths[index - entry.paths.length]!,
        entry.answers[index]!,
      );
      if (stamp === undefined) return false;
      file.stamps.set(stamp, index * 4);
    }
  } catch {
    return false;
  }
  if (mayWrite && entry.root === projectDir) await store(projectDir, file);
  return true;
}

/** Stores a value with all that `reader` saw, and with the files that were `written` since. */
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
  const byPath = new Map<string, { answers: Answers[number]; stamp: Stamp | undefined }>();
  const decisive = reader.observations.filter(({ isMinor }) => !isMinor);
  for (const observation of [...decisive, ...reader.observations.filter(({ isMinor }) => isMinor)]) {
    const { question, path, answer } = observation;
    const stamp = isSettled(observation) ? observation.stamp : undefined;
    const known = byPath.get(path) ?? { answers: {}, stamp };
    byPath.set(path, { answers: { ...known.answers, [question]: digest(answer) }, stamp: stamp && known.stamp });
  }
  const fresh = [...byPath].filter(([, { stamp }]) => stamp === undefined);
  if (fresh.length > 0) await pause(Math.max(0, started + TICK + 2 - Date.now()));
  for (const [path, known] of fresh) {
    known.stamp = recheck(projectDir, path, known.answers);
    if (known.stamp === undefined) return;
  }
  const known = [...byPath.values()];
  const minorPaths = [...byPath.keys()];
  const paths = minorPaths.splice(0, new Set(decisive.map(({ path }) => path)).size);
  await store(projectDir, {
    entry: { key, root: projectDir, paths, minorPaths, answers: known.map(({ answers }) => answers), value },
    stamps: Float64Array.from(known.flatMap(({ stamp }) => stamp!)),
  });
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
