import { fs, path } from '../files/builtins.js';
import { CACHE_DIR } from '../project/work-folder.js';

/** What a warm boot needs of a cache file. */
export interface CacheEntry<T> {
  key: string;
  /** The project root that the stamps were taken in. */
  root: string;
  /** Every path that the value rests on. */
  paths: string[];
  /** Four numbers for each path, as in `Stamp`. */
  stamps: number[];
  value: T;
}

export interface CacheFile<T> {
  entry: CacheEntry<T>;
  /** The rest of the file, which is parsed only when a stamp differs. */
  answers: Buffer;
}

// A file is a header of 48 bytes (format, checksum, length of the entry), the entry as JSON, and the answers as JSON.
const MAGIC = 'bundleboot-cache 1';
const HEADER_BYTES = 48;

/** FNV-1a over words. It guards against damage, not malice, and loading node:crypto would cost a warm boot 5 ms. */
function checksum(bytes: Uint8Array): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let sum = 0x811c9dc5 | 0;
  let offset = 0;
  for (const end = bytes.length - 4; offset <= end; offset += 4)
    sum = Math.imul(sum ^ view.getInt32(offset), 16777619) ^ (sum >>> 15);
  for (; offset < bytes.length; offset++) sum = Math.imul(sum ^ view.getUint8(offset), 16777619);
  return sum >>> 0;
}

export function cacheFileFor(key: string): string {
  return `${CACHE_DIR}/${checksum(Buffer.from(key)).toString(16).padStart(8, '0')}.cache`;
}

export function formatCacheFile({ entry, answers }: CacheFile<unknown>): Buffer {
  const body = Buffer.from(`${JSON.stringify(entry)}\n`);
  const header = `${MAGIC} ${checksum(body)} ${body.length}`.padEnd(HEADER_BYTES - 1);
  return Buffer.concat([Buffer.from(`${header}\n`), body, answers]);
}

/** A file that is missing, damaged or of another format is no cache. */
export function readCacheFile<T>(projectDir: string, key: string): CacheFile<T> | undefined {
  try {
    const bytes = fs.readFileSync(path.join(projectDir, cacheFileFor(key)));
    const header = bytes.toString('latin1', 0, HEADER_BYTES);
    const [sum, length] = header
      .slice(MAGIC.length + 1)
      .split(' ', 2)
      .map(Number);
    const body = bytes.subarray(HEADER_BYTES, HEADER_BYTES + length!);
    if (!header.startsWith(`${MAGIC} `) || checksum(body) !== sum) return undefined;
    const entry = JSON.parse(body.toString()) as CacheEntry<T>;
    return entry.key === key ? { entry, answers: bytes.subarray(HEADER_BYTES + body.length) } : undefined;
  } catch {
    return undefined;
  }
}
