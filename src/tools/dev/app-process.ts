import { fork, type ChildProcess } from 'node:child_process';
import { messageOf } from '../../support/errors/thrown.js';
import { SUPERVISOR, type ActionNews } from '../../support/stop-signals.js';
import { flagsFor } from '../entry.js';

/** How long an app may take to shut down, once no action is in hand. */
const GRACE_MS = 2000;

/** One run of the app's entry, on this terminal. */
export class AppProcess {
  /** Resolves with how it ended. */
  readonly ended: Promise<string>;
  readonly #child: ChildProcess;
  #isInAction = false;
  #hasEnded = false;

  constructor(projectDir: string, entry: string, env: NodeJS.ProcessEnv) {
    const options = { cwd: projectDir, env: { ...env, [SUPERVISOR]: String(process.pid) } };
    this.#child = fork(entry, [], { ...options, execArgv: flagsFor(projectDir, entry) });
    this.#child.on('message', (message: Partial<ActionNews> | null) => {
      this.#isInAction = message?.bundlebootInAction ?? this.#isInAction;
    });
    this.ended = new Promise<string>((resolve) => {
      this.#child.on('error', (error) => resolve(messageOf(error)));
      this.#child.once('exit', (status, signal) => resolve(signal ? `signal ${signal}` : `exit status ${status}`));
    }).finally(() => (this.#hasEnded = true));
  }

  get isInAction(): boolean {
    return this.#isInAction && !this.#hasEnded;
  }

  /** `isTold` says that it has had a signal already. The kernel would take another for the order to end at once. */
  async stop(isTold = false): Promise<void> {
    if (!isTold) this.#child.kill();
    const timer = setInterval(() => this.isInAction || this.#child.kill('SIGKILL'), GRACE_MS);
    await this.ended;
    clearInterval(timer);
  }
}
