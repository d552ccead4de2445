import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Job } from 'bullmq';
import { Connection } from './connection.js';
import { checkVersion, type StoredEvent } from './event-codec.js';
import type { QueueContext } from './queue-context.js';

/** How long a stopping worker waits for Redis to note what it has finished. */
const GRACE_MS = 3000;

async function consumeJob({ consumers, codecOf }: QueueContext, job: Job<StoredEvent>): Promise<void> {
  checkVersion(job.data);
  const { key, done = [] } = job.data;
  const waiting = consumers.of(key).filter(({ name }) => !done.includes(name));
  const event = codecOf(key).read(job.data);
  for (const consumer of waiting) {
    await consumer.consume(event);
    done.push(consumer.name);
    if (consumer !== waiting.at(-1)) await job.updateData({ ...job.data, done });
  }
}

/** Consumes events until the signal, and then finishes those that it has begun. */
export async function runWorker(context: QueueContext, concurrency: number, signal: AbortSignal): Promise<void> {
  const { peers, address, logger, settings } = context;
  const connection = new Connection(context, { maxRetriesPerRequest: null });
  logger.info(`Consuming the queue "${address.name}", ${concurrency} at a time.`);
  const stopped = signal.aborted ? Promise.resolve() : once(signal, 'abort');
  // BullMQ 5 crashes the process if a worker is closed before it has ever connected.
  await Promise.race([stopped, connection.untilReady()]);
  if (signal.aborted) return connection.close();

  const timeout = Math.ceil(settings.worker_timeout * 1000);
  const running = new Set<Promise<void>>();
  const process = (job: Job<StoredEvent>): Promise<void> => {
    const run = consumeJob(context, job).finally(() => running.delete(run));
    running.add(run);
    return run;
  };
  const worker = new peers.Worker<StoredEvent>(address.name, process, {
    connection: connection.client,
    skipVersionCheck: true,
    concurrency,
    lockDuration: timeout,
    stalledInterval: timeout,
    // An event that keeps killing its worker ends among the failed.
    maxStalledCount: settings.attempts,
    runRetryDelay: 1000,
  });
  worker.on('error', (error) => {
    if (connection.ready && !signal.aborted) logger.error(address.explain(error));
  });
  worker.on('failed', (job, err) => {
    const next = job?.finishedOn ? 'It is kept: see webhook:failed.' : 'It will be tried again.';
    logger.error({ err }, `Attempt ${job?.attemptsMade} at the queued event ${job?.id} failed. ${next}`);
  });

  await stopped;
  // Without Redis, a graceful close would wait for ever. What is not noted as finished runs again later.
  connection.stopRetrying();
  const closed = worker.close(!connection.ready);
  do {
    await Promise.allSettled(running);
    await Promise.race([closed, sleep(GRACE_MS, undefined, { ref: false })]);
  } while (running.size > 0);
  connection.close();
}
