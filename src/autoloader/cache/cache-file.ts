import { fs, path } from '../../support/files/builtins.js';
import { joinJson, splitJson } from '../../support/files/json-sections.js';
import type { Question } from '../../support/files/reader.js';
import { CACHE_DIR } from '../../support/files/work-folder.js';

/** For each path, a digest of the answer to each question that was put about it. */
export type Answers = Partial<Record<Question, string>>[];

export interface CacheEntry<T> {
  key: string;
  /** The project root that the stamps were taken in. */
  root: string;
  /** The paths that decide what is loaded. */
  paths: string[];
  /** For `paths`. Read only when a stamp differs. */
  answers: Answers;
  value: T;
}

export interface CacheFile<T> {
  entry: CacheEntry<T>;
  /** Four numbers for each of `paths`, as in `Stamp`. */
  stamps: Float64Array;
}

// A file is a line with the format, a checksum and the lengths of the sections, then the stamps, then the entry's JSON.
const MAGIC = 'bundleboot-cache 2';

/** It guards against damage, not malice. Loading node:zlib or node:crypto for it would add 2% to a warm boot's memory. */
function checksum({ buffer, byteOffset, length }: Buffer): number {
  const words = new Int32Array(buffer, byteOffset, length / 4);
  let sum = 0x811c9dc5 | 0;
  for (let index = 0; index < words.length; index++) sum = Math.imul(sum ^ words[index]!, 16777619) ^ (sum >>> 15);
  return sum >>> 0;
}

/** Text as bytes that start and end on an eight-byte boundary, so that numbers can be read in place. */
function aligned(text: string): Buffer {
  const bytes = Buffer.alloc(Math.ceil(Buffer.byteLength(text) / 8) * 8, ' ');
  bytes.write(text);
  return bytes;
}

export function cacheFileFor(key: string): string {
  return `${CACHE_DIR}/${checksum(aligned(key)).toString(16).padStart(8, '0')}.cache`;
}

export function formatCacheFile({ entry, stamps }: CacheFile<unknown>): Buffer {
  const sections = [
    new Uint8Array(stamps.buffer, stamps.byteOffset, stamps.byteLength),
    ...splitJson(entry).map(aligned),
  ];
  const body = Buffer.concat(sections);
  const header = aligned(`${MAGIC} ${checksum(body)} ${sections.map(({ length }) => length).join()}\n`);
  return Buffer.concat([header, body]);
}

/** A file that is missing, damaged or of another format is no cache. */
export function readCacheFile<T>(projectDir: string, key: string): CacheFile<T> | undefined {
  try {
    const bytes = fs.readFileSync(path.join(projectDir, cacheFileFor(key)));
    const header = bytes.toString('latin1', 0, bytes.indexOf('\n') + 1);
    const [sum, lengths = ''] = header.slice(MAGIC.length + 1).split(' ');
    const body = bytes.subarray(Math.ceil(header.length / 8) * 8);
    const ends: number[] = [];
    for (const length of lengths.split(',')) ends.push((ends.at(-1) ?? 0) + Number(length));
    if (!header.startsWith(`${MAGIC} `) || ends.at(-1) !== body.length || checksum(body) !== Number(sum))
      return undefined;
    const entry = joinJson<CacheEntry<T>>((index) => body.toString('utf8', ends[index], ends[index + 1]));
    return entry.key === key
      ? { entry, stamps: new Float64Array(body.buffer, body.byteOffset, ends[0]! / 8) }
      : undefined;
  } catch {
    return undefined;
  }
}
