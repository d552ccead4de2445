import type { ErrorCode } from '../../../support/errors/error-code.js';
import { codeOf } from '../../../support/errors/thrown.js';
import { fs, path } from '../../../support/files/builtins.js';
import { parseUrl } from './parse-url.js';

/** Ends with an error. `problem` goes on from "The value of X", and never holds any of that value. */
export type Refuse = (problem: string, code?: ErrorCode) => never;

type Processor = (text: string, refuse: Refuse, projectDir: string) => unknown;

const NUMBER = /^[-+]?(?:\.\d+|\d+(?:\.\d*)?)(?:e[-+]?\d+)?$/i;

function toBoolean(text: string, refuse: Refuse): boolean {
  const word = text.trim().toLowerCase();
  if (['true', 'yes', 'on'].includes(word)) return true;
  if (['false', 'no', 'off', ''].includes(word)) return false;
  return NUMBER.test(word) ? Number(word) !== 0 : refuse('is not true, false, yes, no, on, off or a number');
}

function toNumber(text: string): number {
  return NUMBER.test(text.trim()) ? Number(text) : NaN;
}

function parseCsv(text: string, refuse: Refuse): string[] {
  const fields: string[] = [];
  const field = /(?:\s*"((?:[^"]|"")*)"\s*|(?!\s*")([^,]*))(,|$)/y;
  for (let more = text !== ''; more;) {
    const [, quoted, bare = '', comma] = field.exec(text) ?? refuse('has a quote that does not enclose a whole field');
    fields.push(quoted?.replaceAll('""', '"') ?? bare);
    more = comma === ',';
  }
  return fields;
}

/** The processors that take no argument. No error keeps its cause, whose message would quote the value. */
export const PROCESSORS: Readonly<Record<string, Processor>> = {
  string: (text) => text,
  trim: (text) => text.trim(),
  int: (text, refuse) => (Number.isSafeInteger(toNumber(text)) ? toNumber(text) : refuse('is not an integer')),
  float: (text, refuse) => (Number.isFinite(toNumber(text)) ? toNumber(text) : refuse('is not a number')),
  bool: toBoolean,
  not: (text, refuse) => !toBoolean(text, refuse),
  csv: parseCsv,
  url: parseUrl,
  json(text, refuse) {
    try {
      return JSON.parse(text) as unknown;
    } catch {
      return refuse('is not valid JSON');
    }
  },
  base64(text, refuse) {
    const packed = text.replace(/\s/g, '');
    if (!/^[\w+/-]*={0,2}$/.test(packed)) return refuse('is not Base64');
    const bytes = Buffer.from(packed, 'base64');
    const decoded = bytes.toString();
    return bytes.equals(Buffer.from(decoded)) ? decoded : refuse('does not decode to UTF-8 text');
  },
  file(text, refuse, projectDir) {
    if (text === '') return refuse('is empty, so it names no file', 'ENV_NOT_FOUND');
    try {
      return fs.readFileSync(path.resolve(projectDir, text), 'utf8').replace(/^\uFEFF/, '');
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return refuse('names a file that does not exist', 'ENV_NOT_FOUND');
      return refuse(`names a file that cannot be read (${codeOf(error)})`);
    }
  },
};
