import { EventEmitter } from 'node:events';
import { messageOf } from '../../support/errors/thrown.js';
import { describeChanges, type ChangeReport } from './describe-changes.js';
import type { JobEvent, JobRequest } from './protocol.js';
import { createRedactor } from './redact.js';
import { runCli } from './run-cli.js';
import type { Site } from './site.js';

const MAX_EVENTS = 2000;

/** One install or removal. It outlives the request that started it, so a reload of the page interrupts nothing. */
export class Job {
  readonly #events: JobEvent[] = [];
  readonly #emitter = new EventEmitter().setMaxListeners(0);

  constructor(site: Site, request: JobRequest) {
    this.#add({ type: 'start', environment: site.environment, ...request });
    this.#run(site, request).catch((error: unknown) => {
      this.#add({ type: 'end', ok: false, problem: { message: messageOf(error) } });
    });
  }

  get isRunning(): boolean {
    return this.#events.at(-1)?.type !== 'end';
  }

  /** Replays what has happened, then passes on the rest. Returns a function that stops it. */
  follow(listener: (event: JobEvent) => void): () => void {
    for (const event of this.#events) listener(event);
    this.#emitter.on('event', listener);
    return () => this.#emitter.off('event', listener);
  }

  async #run(site: Site, { command, package: name }: JobRequest): Promise<void> {
    const redact = await createRedactor(site);
    const result = await runCli<ChangeReport>(site, [command, name], (line) => {
      this.#add({ type: 'progress', line: redact(line) });
    });
    if (result.problem === undefined) {
      this.#add({ type: 'end', ok: true, changes: describeChanges(result.report) });
    } else {
      this.#add({ type: 'end', ok: false, problem: { ...result.problem, message: redact(result.problem.message) } });
    }
  }

  #add(event: JobEvent): void {
    if (this.#events.push(event) > MAX_EVENTS) this.#events.splice(1, 1);
    this.#emitter.emit('event', event);
  }
}
