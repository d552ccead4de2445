import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { stripVTControlCharacters } from 'node:util';
import { CLI_FILE } from './built-files.js';
import type { Problem } from './protocol.js';
import type { Site } from './site.js';

export type CliResult<Report> = { report: Report; problem?: undefined } | { problem: Problem };

const KEPT_LINES = 200;

/** The error that the command printed last, or else its last words. */
function problemIn(lines: string[], fallback: string): Problem {
  const start = lines.findLastIndex((line) => /^error( [A-Z_]+)?: /.test(line));
  if (start === -1) return { message: [fallback, ...lines.slice(-10)].join('\n') };
  const [, code, message] = /^error(?: ([A-Z_]+))?: (.*)/s.exec(lines.slice(start).join('\n'))!;
  return { code, message: message! };
}

/** An action may have printed to standard output too. The report is the JSON value that starts a line last. */
function reportIn(output: string): unknown {
  const start = [...output.matchAll(/^[[{]/gm)].at(-1)?.index;
  try {
    return JSON.parse(output.slice(start));
  } catch {
    return undefined;
  }
}

/**
 * Runs a command that reports JSON. In a process of its own it reads its environment's `.env` files, and whatever
 * bundle code it runs stays out of the server.
 */
export async function runCli<Report>(
  { dir, kernelDir, environment }: Site,
  [command, ...operands]: [string, ...string[]],
  onLine?: (line: string) => void,
): Promise<CliResult<Report>> {
  const args = [CLI_FILE, `--env=${environment}`, `--kernel-dir=${kernelDir}`, command, '--json', '--', ...operands];
  const child = spawn(process.execPath, args, { cwd: dir, stdio: ['ignore', 'pipe', 'pipe'], windowsHide: true });
  const lines: string[] = [];
  createInterface({ input: child.stderr, crlfDelay: Infinity }).on('line', (raw) => {
    const line = stripVTControlCharacters(raw);
    if (lines.push(line) > KEPT_LINES) lines.shift();
    onLine?.(line);
  });
  const [output] = await Promise.all([text(child.stdout), once(child, 'close')]);
  const report = child.exitCode === 0 ? reportIn(output) : undefined;
  if (report !== undefined) return { report: report as Report };
  const end = child.signalCode ?? `status ${child.exitCode}`;
  return { problem: problemIn(lines, `"bundleboot ${command}" ended with ${end} and no report.`) };
}
