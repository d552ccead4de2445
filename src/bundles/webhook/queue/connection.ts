import type { Redis, RedisOptions } from 'ioredis';
import { BundlebootError } from '../../../index.js';
import { fieldsOf } from '../values.js';
import type { QueueAddress } from './queue-address.js';
import type { QueueContext } from './queue-context.js';
import { watchSilence } from './watch-silence.js';

const DEADLINE_MS = 1500;

/** Left alone, ioredis would go on in database 0. */
const refusesDatabase = (error: unknown): boolean => fieldsOf(fieldsOf(error).command).name === 'select';

/** A connection that comes back by itself, and logs each outage once. */
export class Connection {
  readonly client: Redis;
  readonly #address: QueueAddress;
  /** Settles when the first attempt to connect has ended, either way. */
  readonly #tried: Promise<unknown>;
  #failure: unknown;
  /** ioredis still says "ready" on its way out of a connection whose database was refused. */
  #isRefused = false;
  #retrying = true;

  constructor({ peers, address, logger }: QueueContext, options: Omit<RedisOptions, 'replyMapping'>) {
    this.#address = address;
    const client = (this.client = new peers.Redis(address.url, {
      ...options,
      disconnectTimeout: 100,
      retryStrategy: (attempt: number) => (this.#retrying ? Math.min(attempt * 100, 1000) : null),
      // After a failover, the old primary is a replica.
      reconnectOnError: (error: Error) => error.message.includes('READONLY') || refusesDatabase(error),
    }));
    watchSilence(client);
    this.#tried = new Promise((resolve) => client.once('ready', resolve).once('close', resolve));
    client.on('close', () => (this.#isRefused = false));
    client.on('error', (cause) => {
      // What fails after the refusal is only its consequence.
      if (this.#isRefused) return;
      this.#isRefused = refusesDatabase(cause);
      const error = this.#isRefused
        ? new Error(`Redis refuses the database ${client.options.db}: ${cause.message}`)
        : cause;
      if (this.#failure === undefined && this.#retrying) logger.error(address.explain(error));
      this.#failure = error;
    });
    client.on('ready', () => {
      if (!this.ready) return;
      if (this.#failure !== undefined) logger.info('The webhook queue is available again.');
      this.#failure = undefined;
    });
  }

  get ready(): boolean {
    return this.client.status === 'ready' && !this.#isRefused;
  }

  async untilReady(): Promise<void> {
    while (!this.ready) await new Promise((resolve) => this.client.once('ready', resolve));
  }

  /** Runs commands, or fails promptly with a 503. Commands that are given up on may still take effect. */
  async run<T>(commands: () => Promise<T>, deadline = DEADLINE_MS): Promise<T> {
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise<never>((_, reject) => {
      timer = setTimeout(() => reject(new Error('Redis does not answer.')), deadline);
    });
    try {
      await Promise.race([this.#tried, late]);
      if (!this.ready) throw this.#failure instanceof Error ? this.#failure : new Error('The connection is lost.');
      return await Promise.race([commands(), late]);
    } catch (error) {
      const fix = 'Check that Redis runs, and that webhook.queue has its address, password and database.';
      const unavailable = new BundlebootError('QUEUE_UNAVAILABLE', this.#address.explain(error), { fix });
      throw Object.assign(unavailable, { statusCode: 503, headers: { 'retry-after': '30' } });
    } finally {
      clearTimeout(timer);
    }
  }

  /** Holds for the duplicates that BullMQ makes too. */
  stopRetrying(): void {
    this.#retrying = false;
  }

  close(): void {
    this.stopRetrying();
    this.client.disconnect();
  }
}
