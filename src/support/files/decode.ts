import { BundlebootError, type Place } from '../errors/bundleboot-error.js';

type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be';

const DECODERS: Partial<Record<Encoding, InstanceType<typeof TextDecoder>>> = {};

/** Without a byte-order mark, UTF-16 shows in the zero half of a first character that is ASCII. */
export function detectEncoding([first, second]: Uint8Array): Encoding {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== undefined)) return 'utf-16be';
  return 'utf-8';
}

/** Turns a file that a person saved into text with `\n` line ends. A code page cannot be told, so it is refused. */
export function decodeText(bytes: Uint8Array, place: Place): string {
  const encoding = detectEncoding(bytes);
  const fix = 'Save the file as UTF-8.';
  let text: string;
  try {
    text = (DECODERS[encoding] ??= new TextDecoder(encoding, { fatal: true })).decode(bytes);
  } catch (cause) {
    const lenient = new TextDecoder(encoding).decode(bytes);
    const problem = `This is not valid ${encoding.toUpperCase()}; the file may be in a code page such as Windows-1252.`;
    const position = positionAt(lenient, lenient.indexOf('\uFFFD'));
    throw new BundlebootError('INVALID_ENCODING', problem, { ...place, ...position, fix, cause });
  }
  if (text.includes('\0')) {
    const problem = 'The file has NUL characters; it may be UTF-32 or no text at all.';
    throw new BundlebootError('INVALID_ENCODING', problem, { ...place, fix });
  }
  return text.replace(/^\uFEFF+/, '').replace(/\r\n?/g, '\n');
}

export function positionAt(text: string, offset: number): { line: number; column: number } {
  let line = 1;
  let start = 0;
  for (let end = text.indexOf('\n'); end !== -1 && end < offset; end = text.indexOf('\n', start)) {
    line++;
    start = end + 1;
  }
  return { line, column: offset - start + 1 };
}
