import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decodeText } from '../../support/files/decode.js';
import { compareText, isMap } from '../../support/files/json-value.js';
import type { Reader } from '../../support/files/reader.js';
import type { FileChange } from '../../support/files/write-files.js';
import { SHIPPED_FILE } from '../../support/files/work-folder.js';
import { contentHash } from './content-hash.js';
import type { Publication } from './publication.js';

const FORMAT_VERSION = 1;

/** The texts that copies were made from, by hash. They only serve merging, so a damaged file counts as empty. */
export function readShippedTexts(projectDir: string): Map<string, string> {
  try {
    const stored: unknown = JSON.parse(readFileSync(join(projectDir, SHIPPED_FILE), 'utf8'));
    const texts = isMap(stored) && stored.formatVersion === FORMAT_VERSION && isMap(stored.texts) ? stored.texts : {};
    return new Map(Object.entries(texts).filter((pair): pair is [string, string] => typeof pair[1] === 'string'));
  } catch {
    return new Map();
  }
}

/** The change, if any, that adds today's originals: after an upgrade they are gone from `node_modules`. */
export function planShippedTexts(reader: Reader, { copies, lock }: Publication): FileChange[] {
  const texts = readShippedTexts(reader.projectDir);
  const known = texts.size;
  for (const { original } of copies) {
    const bytes = original === undefined ? undefined : reader.read(original);
    try {
      if (bytes !== undefined) texts.set(contentHash(bytes), decodeText(bytes, {}));
    } catch {
      // Not text, and in use only through an edited copy.
    }
  }
  if (texts.size === known) return [];
  const files = [...lock.values()].flatMap((pkg) => [...pkg.files.values()]);
  const wanted = new Set(files.flatMap(({ shipped, offered }) => [...shipped, offered]));
  const kept = [...texts].filter(([hash]) => wanted.has(hash)).sort(([a], [b]) => compareText(a, b));
  const text = JSON.stringify({ formatVersion: FORMAT_VERSION, texts: Object.fromEntries(kept) });
  return [{ file: SHIPPED_FILE, bytes: Buffer.from(text) }];
}
