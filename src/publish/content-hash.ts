import { hash } from 'node:crypto';
import { decodeText } from '../files/decode.js';

/** The SHA-256 of a file's text. Line ends, a byte-order mark and the choice of Unicode encoding are no edits. */
export function contentHash(bytes: Buffer): string {
  try {
    return hash('sha256', decodeText(bytes, {}));
  } catch {
    return hash('sha256', bytes);
  }
}
