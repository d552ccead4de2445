import type { ChildProcess, SpawnOptions } from 'node:child_process';
import spawn from 'cross-spawn';
import { BundlebootError } from '../support/errors/bundleboot-error.js';
import { codeOf, messageOf } from '../support/errors/thrown.js';
import { endOf } from './child.js';

/** The environment from before `.env` was read: its secrets and its NODE_ENV are not for package managers. */
export type Env = NodeJS.ProcessEnv;

async function finish(command: string, child: ChildProcess, signal?: AbortSignal): Promise<string | undefined> {
  try {
    return await endOf(child, signal);
  } catch (cause) {
    if (cause instanceof BundlebootError) throw cause;
    const why = codeOf(cause) === 'ENOENT' ? 'it is not on the PATH' : messageOf(cause);
    const fix = `Install ${command}.`;
    throw new BundlebootError('PACKAGE_MANAGER_FAILED', `Cannot start ${command}: ${why}.`, { fix, cause });
  }
}

/** Runs a package manager with all its output on standard error. No shell reads the arguments. */
export async function runVisibly(command: string, args: string[], { signal, ...options }: SpawnOptions): Promise<void> {
  const line = [command, ...args].map((word) => (/^[\w@/:.=^~-]+$/.test(word) ? word : JSON.stringify(word))).join(' ');
  process.stderr.write(`> ${line}\n`);
  const stdin = process.stdin.isTTY ? 'inherit' : 'ignore';
  const failure = await finish(command, spawn(command, args, { ...options, stdio: [stdin, 2, 2] }), signal);
  if (failure === undefined) return;
  const fix = `See what ${command} printed above.`;
  throw new BundlebootError('PACKAGE_MANAGER_FAILED', `${line} failed with ${failure}.`, { fix });
}

/** What an npm command answers in JSON. */
export async function askNpm(command: string, args: string[], options: SpawnOptions): Promise<unknown> {
  const child = spawn('npm', [command, '--json', ...args], { ...options, stdio: ['ignore', 'pipe', 'pipe'] });
  let [stdout, stderr] = ['', ''];
  child.stdout!.setEncoding('utf8').on('data', (text: string) => (stdout += text));
  child.stderr!.setEncoding('utf8').on('data', (text: string) => (stderr += text));
  const failure = await finish('npm', child);
  let answer: unknown;
  try {
    // Some versions of npm run a package's "prepare" script in spite of --ignore-scripts, and it prints first.
    answer = JSON.parse(stdout.slice(Math.max(0, stdout.search(/^(?:\[\s*[{\]]|\{)/m))));
    if (failure === undefined) return answer;
  } catch {
    // Reported below.
  }
  const summary = (answer as { error?: { summary?: string } } | undefined)?.error?.summary;
  const why = summary || stderr.trim() || (failure ?? 'its answer is no JSON');
  const fix = `Run "npm ${command}" to see more.`;
  throw new BundlebootError('PACKAGE_MANAGER_FAILED', `npm ${command} failed: ${why}`, { fix });
}
