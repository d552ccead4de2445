import { styleText } from 'node:util';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { printable } from '../../support/errors/printable.js';
import { messageOf } from '../../support/errors/thrown.js';
import { trace } from '../../support/files/builtins.js';

type Style = 'bold' | 'dim' | 'red' | 'green' | 'yellow' | 'cyan';

/** Colours text if the stream is a terminal that wants it. */
function paint(style: Style | undefined, text: string, stream: NodeJS.WriteStream): string {
  return style !== undefined && stream.isTTY && stream.hasColors()
    ? styleText(style, text, { validateStream: false })
    : text;
}

const writeResult = process.stdout.write.bind(process.stdout);

/** From here on, what an action or the app's code prints goes to standard error, and cannot spoil the result. */
export function reserveOutput(): void {
  process.stdout.write = ((...args: Parameters<typeof writeResult>) =>
    // An empty write prints nothing: it waits for the result to be flushed.
    args[0] === '' ? writeResult(...args) : process.stderr.write(...args)) as typeof writeResult;
}

export function print(line = '', style?: Style): void {
  writeResult(`${paint(style, printable(line), process.stdout)}\n`);
}

export function printJson(value: unknown): void {
  writeResult(`${JSON.stringify(value, null, 2)}\n`);
}

/** Columns under bold headings. */
export function printTable(headings: string[], rows: string[][]): void {
  const cells = [headings, ...rows].map((row) => row.map((cell) => printable(cell).replace(/\s*\n\s*/g, ' ')));
  const widths = headings.map((_, column) => cells.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), 0));
  for (const [index, row] of cells.entries()) {
    const line = row.map((cell, column) => cell.padEnd(Math.min(widths[column]!, 60))).join('  ');
    print(line.trimEnd(), index === 0 ? 'bold' : undefined);
  }
}

const warned = new Set<string>();

/** Says each warning once. */
export function printWarning(message: string): void {
  if (!warned.has(message))
    process.stderr.write(`${paint('yellow', 'warning:', process.stderr)} ${printable(message)}\n`);
  warned.add(message);
}

/** Without a stack trace; `NODE_DEBUG=bundleboot` shows that. */
export function printError(error: unknown): void {
  const label = error instanceof BundlebootError ? `error ${error.code}:` : 'error:';
  process.stderr.write(`${paint('red', label, process.stderr)} ${printable(messageOf(error))}\n`);
  trace('%O', error);
}
