import { fs, path } from '../files/builtins.js';
import { CACHE_DIR } from '../project/work-folder.js';

/** What a warm boot needs of a cache file. */
export interface CacheEntry<T> {
  key: string;
  /** The project root that the stamps were taken in. */
  root: string;
  /** Every path that the value rests on. */
  paths: string[];
  /** How many of them, from the first, decide what is loaded. The rest are minor. */
  decisive: number;
  value: T;
}

export interface CacheFile<T> {
  entry: CacheEntry<T>;
  /** Four numbers for each path, as in `Stamp`. */
  stamps: Float64Array;
  /** JSON that is parsed only when a stamp differs. */
  answers: Buffer;
}

// A file is a header (format, checksum and length of the entry, length of the stamps), the entry as JSON, the stamps
// and the answers. Damage to the last two needs no checksum: it makes them match nothing.
const MAGIC = 'bundleboot-cache 1';
const HEADER_BYTES = 64;

/** FNV-1a over words. It guards against damage, not malice, and loading node:crypto would cost a warm boot 5 ms. */
function checksum(words: Int32Array): number {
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

const wordsOf = (bytes: Buffer): Int32Array => new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4);

export function cacheFileFor(key: string): string {
  return `${CACHE_DIR}/${checksum(wordsOf(aligned(key)))
    .toString(16)
    .padStart(8, '0')}.cache`;
}

export function formatCacheFile({ entry, stamps, answers }: CacheFile<unknown>): Buffer {
  const body = aligned(JSON.stringify(entry));
  const header = `${MAGIC} ${checksum(wordsOf(body))} ${body.length} ${stamps.length}`.padEnd(HEADER_BYTES);
  return Buffer.concat([
    Buffer.from(header),
    body,
    new Uint8Array(stamps.buffer, stamps.byteOffset, stamps.byteLength),
    answers,
  ]);
}

/** A file that is missing, damaged or of another format is no cache. */
export function readCacheFile<T>(projectDir: string, key: string): CacheFile<T> | undefined {
  try {
    const bytes = fs.readFileSync(path.join(projectDir, cacheFileFor(key)));
    const header = bytes.toString('latin1', 0, HEADER_BYTES);
    const [sum, length, count] = header
      .slice(MAGIC.length + 1)
      .split(' ', 3)
      .map(Number) as [number, number, number];
    const body = bytes.subarray(HEADER_BYTES, HEADER_BYTES + length);
    const end = HEADER_BYTES + length + count * 8;
    if (!header.startsWith(`${MAGIC} `) || !(end <= bytes.length) || checksum(wordsOf(body)) !== sum) return undefined;
    const entry = JSON.parse(body.toString()) as CacheEntry<T>;
    const stamps = new Float64Array(bytes.buffer, body.byteOffset + length, count);
    return entry.key === key ? { entry, stamps, answers: bytes.subarray(end) } : undefined;
  } catch {
    return undefined;
  }
}
