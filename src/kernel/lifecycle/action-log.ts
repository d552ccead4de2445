import type { FastifyBaseLogger } from 'fastify';
import { subjectOf } from '../../autoloader/host.js';
import type { ActionReport } from '../../index.js';
import { writeOrDrop } from '../write-or-drop.js';

const ENDINGS = { done: 'ran', 'put-off': 'was put off', failed: 'failed' };

const sentence = (action: ActionReport): string =>
  `${action.package}: ${subjectOf(action.method)} ${ENDINGS[action.outcome]}.`;

/** Logs the actions of a boot. Pre-boot ones run before the config says how to log, so their lines wait for that. */
export class ActionLog {
  readonly #waiting: ActionReport[] = [];
  #logger: FastifyBaseLogger | undefined;

  readonly add = (action: ActionReport): void => {
    if (this.#logger === undefined) this.#waiting.push(action);
    else this.#logger.info({ action }, sentence(action));
  };

  writeTo(logger: FastifyBaseLogger): void {
    this.#logger = logger;
    this.#waiting.splice(0).forEach(this.add);
  }

  /** For a boot that failed before it had a logger. The error tells of an action that failed. */
  writePlainly(): void {
    for (const action of this.#waiting.splice(0)) {
      if (action.outcome !== 'failed') writeOrDrop(process.stderr, `${sentence(action)}\n`);
    }
  }
}
