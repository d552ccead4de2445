import type { Job, Queue } from 'bullmq';
import type { Arrival, Delivery } from '../delivery/delivery.js';
import { Connection } from './connection.js';
import type { StoredEvent } from './event-codec.js';
import type { QueueContext } from './queue-context.js';

const REMEMBER = `redis.call('SET', KEYS[1], ARGV[1], 'NX', 'EX', ARGV[2]) return redis.call('GET', KEYS[1])`;

/** For a redelivery, `add()` gives the first delivery's job. If that has used up its attempts, it gets new ones. */
async function reviveIfFailed(job: Job<StoredEvent>): Promise<void> {
  if (!(await job.isFailed())) return;
  await job.retry('failed', { resetAttemptsMade: true }).catch(async (error: unknown) => {
    // Otherwise another redelivery, or webhook:retry, was quicker.
    if (await job.isFailed()) throw error;
  });
}

/** Hands events to BullMQ before the answer, and knows redeliveries by Redis. */
export class QueueDelivery implements Delivery {
  readonly context: QueueContext;
  #connection: Connection | undefined;
  #queue: Queue<StoredEvent> | undefined;

  constructor(context: QueueContext) {
    this.context = context;
  }

  /** Does not wait: an app serves its other routes while Redis is down. */
  connect(): Connection {
    const failFast = { enableOfflineQueue: false, maxRetriesPerRequest: 0, connectTimeout: 5000 };
    return (this.#connection ??= new Connection(this.context, failFast));
  }

  async deliver(arrivals: readonly Arrival[]): Promise<void> {
    if (arrivals.length === 0) return;
    const { attempts, backoff, redelivery_window: window } = this.context.settings;
    const jobs = arrivals.map(({ key, event, fingerprint }) => ({
      name: key,
      data: this.context.codecOf(key).write(event),
      options: {
        attempts,
        backoff: { type: 'exponential', delay: Math.ceil(backoff * 1000) },
        removeOnComplete: true,
        // Redis marks the event as seen and stores it in one step, so no crash can come between the two.
        ...(window > 0 && { deduplication: { id: fingerprint, ttl: Math.ceil(window * 1000) } }),
      },
    }));
    await this.withQueue((queue) =>
      Promise.all(jobs.map(async ({ name, data, options }) => reviveIfFailed(await queue.add(name, data, options)))),
    );
  }

  remember(name: string, value: string, seconds: number): Promise<string> {
    const connection = this.connect();
    const key = `bundleboot:${this.context.address.name}:token:${name}`;
    return connection.run(() => connection.client.eval(REMEMBER, 1, key, value, Math.ceil(seconds)) as Promise<string>);
  }

  withQueue<T>(use: (queue: Queue<StoredEvent>) => Promise<T>, deadline?: number): Promise<T> {
    const { peers, address } = this.context;
    const connection = this.connect();
    return connection.run(() => {
      // A Queue whose version check meets an outage stays broken for good. The connection logs its own errors.
      const options = { connection: connection.client, skipVersionCheck: true };
      this.#queue ??= new peers.Queue<StoredEvent>(address.name, options).on('error', () => {});
      return use(this.#queue);
    }, deadline);
  }

  async close(): Promise<void> {
    this.#connection?.close();
    await this.#queue?.close();
  }
}
