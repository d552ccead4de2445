import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import picomatch from 'picomatch';
import { detectEncoding } from '../support/files/decode.js';
import { Reader } from '../support/files/reader.js';
import { writeFailed } from '../support/files/write-files.js';

export const LOCAL_ENV = '.env.local';

/** The lines of a file in `dir`, which may be missing. A comment in a code page is no reason to fail. */
export function readLines(dir: string, file: string): string[] {
  const bytes = new Reader(dir).read(file) ?? Buffer.alloc(0);
  return new TextDecoder(detectEncoding(bytes)).decode(bytes).split(/\r\n?|\n/);
}

/** Appends in the file's own encoding and line ends. `mode` is for a file that is new. */
export function appendLines(dir: string, file: string, lines: string[], mode?: number): void {
  const bytes = new Reader(dir).read(file) ?? Buffer.alloc(0);
  const encoding = detectEncoding(bytes);
  const lineEnd = bytes.includes('\r') ? '\r\n' : '\n';
  const text = [...(readLines(dir, file).at(-1) === '' ? [] : ['']), ...lines, ''].join(lineEnd);
  const added = Buffer.from(text, encoding === 'utf-8' ? 'utf8' : 'utf16le');
  try {
    appendFileSync(join(dir, file), encoding === 'utf-16be' ? added.swap16() : added, { mode });
  } catch (cause) {
    throw writeFailed(file, cause);
  }
}

/** Has git ignore `.env.local`. Returns whether `.gitignore` lacked that. */
export function ignoreLocalEnv(dir: string): boolean {
  const matches = (line: string): boolean => {
    const pattern = line.trimEnd().replace(/^!?\/?/, '');
    return pattern !== '' && picomatch.isMatch(LOCAL_ENV, pattern, { dot: true, nobrace: true, noext: true });
  };
  // As in git, the last line that matches decides.
  if (readLines(dir, '.gitignore').findLast(matches)?.startsWith('!') === false) return false;
  appendLines(dir, '.gitignore', [LOCAL_ENV]);
  return true;
}
