import { closeSync, openSync, readdirSync, readFileSync, readSync, realpathSync, statSync, type Stats } from 'node:fs';
import { BundlebootError, type Place } from '../errors/bundleboot-error.js';
import { codeOf } from '../errors/thrown.js';
import { compareText } from './json-value.js';
import { formatMebibytes } from './limits.js';
import { toAbsolute, toProjectPath } from './project-path.js';
import { readFailed } from './read-file.js';
import { ABSENT, QUIET, stampOf, type Stamp } from './stamp.js';

/** A folder's entries by name, sorted. */
export type Listing = ReadonlyMap<string, 'file' | 'dir' | 'link'>;

interface Answers {
  read: Buffer | undefined;
  list: Listing | undefined;
  kind: 'file' | 'dir' | undefined;
  realpath: string | undefined;
}

export type Question = keyof Answers;

/** One question put to the disk, with its answer and the path's stamp from just before. */
export interface Observation {
  question: Question;
  path: string;
  answer: Answers[Question];
  stamp: Stamp;
  /** When the stamp was taken. */
  time: number;
  /** The answer can change what is reported as skipped, but not what is loaded. */
  isMinor?: boolean;
}

const WITH_TYPES = { withFileTypes: true } as const;
const byName = (a: { name: string }, b: { name: string }): number => compareText(a.name, b.name);

const NOT_THERE = new Set(['ENOENT', 'ENOTDIR', 'EISDIR', 'ELOOP', 'ENAMETOOLONG']);

/**
 * The only way that planning reads the disk. It remembers each question, and the cache is valid for exactly as long
 * as the answers hold. Paths are project paths; what is missing, dangling or looping is `undefined`.
 */
export class Reader {
  readonly projectDir: string;
  readonly #observations: Record<Question, Map<string, Observation>> = {
    read: new Map(),
    list: new Map(),
    kind: new Map(),
    realpath: new Map(),
  };
  #asksMinor = false;

  constructor(projectDir: string) {
    this.projectDir = projectDir;
  }

  get observations(): Observation[] {
    const { read, list, kind, realpath } = this.#observations;
    return [...read.values(), ...list.values(), ...kind.values(), ...realpath.values()];
  }

  /** A file's bytes. One over `limit` is refused unread. */
  read(path: string, limit = Infinity, place: Place = {}): Buffer | undefined {
    return this.#ask('read', path, (absolute, { size }) => {
      if (size <= limit) return readOfSize(absolute, size);
      const problem = `The file has ${size} bytes, over the limit of ${formatMebibytes(limit)}.`;
      throw new BundlebootError('LIMIT_EXCEEDED', problem, { ...place, file: path, fix: 'Shorten or split it.' });
    });
  }

  list(path: string): Listing | undefined {
    return this.#ask('list', path, (absolute) => {
      const listing = new Map<string, 'file' | 'dir' | 'link'>();
      for (const entry of readdirSync(absolute, WITH_TYPES).sort(byName)) {
        listing.set(entry.name, entry.isFile() ? 'file' : entry.isDirectory() ? 'dir' : 'link');
      }
      return listing;
    });
  }

  /** Follows links. */
  kind(path: string): 'file' | 'dir' | undefined {
    return this.#ask('kind', path, (_, stats) => (stats.isDirectory() ? 'dir' : 'file'));
  }

  realpath(path: string): string | undefined {
    return this.#ask('realpath', path, (absolute) => toProjectPath(this.projectDir, realpathSync(absolute)));
  }

  /** An answer with its stamp. */
  observe(question: Question, path: string): Observation {
    this[question](path);
    return this.#observations[question].get(path)!;
  }

  /** Takes over what another reader saw, in place of any earlier answer. */
  adopt(observations: Observation[]): void {
    for (const observation of observations) {
      this.#observations[observation.question].set(observation.path, observation);
    }
  }

  /** What `work` asks counts as minor, until the same is asked outside it. */
  minor<T>(work: () => T): T {
    this.#asksMinor = true;
    try {
      return work();
    } finally {
      this.#asksMinor = false;
    }
  }

  /** Makes every answer so far count as deciding what is loaded. */
  noneIsMinor(): void {
    for (const observation of this.observations) observation.isMinor = false;
  }

  #ask<Q extends Question>(
    question: Q,
    path: string,
    look: (absolute: string, stats: Stats) => Answers[Q],
  ): Answers[Q] | undefined {
    const known = this.#observations[question].get(path);
    if (known !== undefined) {
      known.isMinor &&= this.#asksMinor;
      return known.answer as Answers[Q];
    }
    const absolute = toAbsolute(this.projectDir, path);
    const time = Date.now();
    let stamp = ABSENT;
    let answer: Answers[Q] | undefined;
    try {
      // Not `statOf()`: a path behind a folder that this user may not enter must not pass for a missing one.
      const stats = statSync(absolute, QUIET);
      if (stats !== undefined) stamp = stampOf(stats);
      answer = stats === undefined ? undefined : look(absolute, stats);
    } catch (error) {
      if (error instanceof BundlebootError) throw error;
      if (!NOT_THERE.has(codeOf(error) ?? '')) throw readFailed(path, error);
    }
    this.#observations[question].set(path, { question, path, answer, stamp, time, isMinor: this.#asksMinor });
    return answer;
  }
}

/** With the size known, a file takes one system call fewer. One byte more shows whether it has grown since. */
function readOfSize(absolute: string, size: number): Buffer {
  if (size === 0) return readFileSync(absolute);
  const bytes = Buffer.allocUnsafe(size + 1);
  const descriptor = openSync(absolute, 'r');
  try {
    return readSync(descriptor, bytes, 0, size + 1, 0) === size ? bytes.subarray(0, size) : readFileSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
