import { hash } from 'node:crypto';
import { decodeText } from '../../support/files/decode.js';

/** Editors and commit hooks add or drop line ends at the end of a file. */
function withOneFinalLineEnd(text: string): string {
  let end = text.length;
  while (text[end - 1] === '\n') end--;
  return `${text.slice(0, end)}\n`;
}

/** The SHA-256 of a file's text. Line ends, a byte-order mark and the choice of Unicode encoding are no edits. */
export function contentHash(bytes: Buffer): string {
  try {
    return hash('sha256', withOneFinalLineEnd(decodeText(bytes, {})));
  } catch {
    return hash('sha256', bytes);
  }
}
