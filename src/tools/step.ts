import { fork, type ForkOptions } from 'node:child_process';
import { realpathSync } from 'node:fs';
import { BundlebootError, type Place } from '../support/errors/bundleboot-error.js';
import type { Warn } from '../support/errors/emit-warning.js';
import type { ErrorCode } from '../support/errors/error-code.js';
import { messageOf } from '../support/errors/thrown.js';
import { trace } from '../support/files/builtins.js';
import type { Project } from '../autoloader/project/locate.js';
import { endOf } from './child.js';

// Bundle code runs in a process of its own. It may print, exit, hang or leave a connection open, and none of that must
// spoil a report or prevent a rollback. Under Plug'n'Play, only a new process sees what was just installed.

/** Its input and its result are JSON. */
export type Step<Input, Result> = (project: Project, input: Input, warn: Warn) => Promise<Result>;

interface Message {
  warning?: string;
  result?: unknown;
  error?: { code: ErrorCode | undefined; message: string; place: Place };
}

/** Found now: a package manager may relink the command. */
const script = realpathSync(process.argv[1]!);

/** Runs one of the steps of the hidden command `step` in a child process. */
export async function runStep<Result>(
  name: 'settle' | 'sync' | 'uninstall' | 'check' | 'kernel',
  project: Project,
  input: unknown,
  warn: Warn,
  signal?: AbortSignal,
  options: ForkOptions = {},
): Promise<Result> {
  const child = fork(script, ['step', name], { ...options, stdio: ['ignore', 2, 2, 'ipc'] });
  let last: Message = {};
  child.on('message', (message: Message) => {
    if (message.warning !== undefined) warn(message.warning);
    else if (message.result !== undefined || message.error !== undefined) last = message;
  });
  child.send({ project, input }, () => undefined);
  const ending = await endOf(child, signal);
  const { result, error } = last;
  if (result !== undefined) return result as Result;
  if (error !== undefined)
    throw Object.assign(new BundlebootError(error.code ?? 'LOAD_FAILED', error.message), error.place);
  throw new BundlebootError('LOAD_FAILED', `A bundle's code ended the process, with ${ending ?? 'exit status 0'}.`, {
    fix: 'See what it printed above. A module or an action must not call process.exit(), nor wait for ever.',
  });
}

/** The child's side of `runStep()`. */
export async function serveStep(load: () => Promise<Step<never, unknown>>): Promise<void> {
  const send = (message: Message): Promise<unknown> => new Promise((sent) => process.send!(message, sent));
  const { project, input } = await new Promise<{ project: Project; input: never }>((got) =>
    process.once('message', got),
  );
  try {
    await send({ result: await (await load())(project, input, (warning) => void send({ warning })) });
  } catch (error) {
    trace('%O', error);
    const {
      code,
      package: name,
      file,
      line,
      column,
    } = error instanceof BundlebootError ? error : ({} as Partial<BundlebootError>);
    await send({ error: { code, message: messageOf(error), place: { package: name, file, line, column } } });
  }
  process.exit();
}
