import type { Job } from 'bullmq';
import { BundlebootError } from '../../../index.js';
import type { CommandInput, Tag } from '../../../kernel/index.js';
import { fieldsOf, textOf } from '../values.js';
import type { StoredEvent } from './event-codec.js';
import type { QueueDelivery } from './queue-delivery.js';
import { runWorker } from './run-worker.js';

/** A person can wait longer than a provider. */
const DEADLINE_MS = 10_000;
const BATCH = 100;

type Input<Options, Args = unknown> = CommandInput<Args, Options>;

const command = (method: string, description: string, rest: object): Tag => ({
  name: 'console.command',
  command: `webhook:${method}`,
  method,
  description,
  ...rest,
});

function countOf(option: string, text: string): number {
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  const problem = `${option} is ${JSON.stringify(text)}, which is no whole number above 0.`;
  throw new BundlebootError('INVALID_ARGUMENT', problem, { fix: `Write ${option} 10, for example.` });
}

function summaryOf(job: Job<StoredEvent>): Record<string, string | number | undefined> {
  const event = fieldsOf(fieldsOf(job.data).fields);
  return {
    id: job.id,
    failedAt: new Date(job.finishedOn ?? job.timestamp).toISOString(),
    key: job.name,
    name: textOf(event.name),
    eventId: textOf(event.id),
    attempts: job.attemptsMade,
    // An error's message has placeholders for environment values.
    reason: job.failedReason && new BundlebootError('INVALID_ARGUMENT', job.failedReason).message,
  };
}

/** Names and reasons come from outside, and must not steer the terminal. */
function print(...cells: (string | number | undefined)[]): void {
  process.stdout.write(`${cells.map((cell) => String(cell ?? '').replace(/\p{Cc}+/gu, ' ')).join('\t')}\n`);
}

export class QueueCommands {
  static inject = ['?webhook.queue'];
  static tags = [
    command('consume', 'Consume queued webhook events until stopped', {
      options: { '-c, --concurrency <count>': 'How many at a time (default: webhook.concurrency)' },
    }),
    command('failed', 'List the webhook events that have used up their attempts, latest first', {
      options: { '--limit <count>': { description: 'How many to show', default: '100' }, '--json': 'Print JSON' },
    }),
    command('retry', 'Queue failed webhook events again', {
      arguments: { '[ids...]': 'Their ids, as webhook:failed shows them' },
      options: { '--all': 'Every failed event' },
    }),
  ];

  readonly #delivery: QueueDelivery | null;

  constructor(delivery: QueueDelivery | null) {
    this.#delivery = delivery;
  }

  get #queue(): QueueDelivery {
    if (this.#delivery) return this.#delivery;
    throw new BundlebootError('INVALID_CONFIG', 'There is no queue: consumers run before each answer.', {
      fix: 'Set webhook.queue to a redis:// URL.',
    });
  }

  consume({ options, signal }: Input<{ concurrency?: string }>): Promise<void> {
    const { context } = this.#queue;
    return runWorker(
      context,
      countOf('--concurrency', options.concurrency ?? String(context.settings.concurrency)),
      signal,
    );
  }

  async failed({ options }: Input<{ limit: string; json?: boolean }>): Promise<void> {
    const limit = countOf('--limit', options.limit);
    const [jobs, total] = await this.#queue.withQueue(
      (queue) => Promise.all([queue.getFailed(0, limit - 1), queue.getFailedCount()]),
      DEADLINE_MS,
    );
    const events = jobs.filter(Boolean).map(summaryOf);
    if (options.json) return void process.stdout.write(`${JSON.stringify({ total, events }, null, 2)}\n`);
    if (events.length === 0) return print('No event has failed.');
    print('ID', 'FAILED AT', 'KEY', 'NAME', 'EVENT ID', 'ATTEMPTS', 'REASON');
    for (const event of events) print(...Object.values(event));
    if (total > events.length) print(`… and ${total - events.length} more; raise --limit to see them.`);
  }

  async retry({ args, options }: Input<{ all?: boolean }, { ids: string[] }>): Promise<number> {
    const delivery = this.#queue;
    if (Boolean(options.all) === args.ids.length > 0) {
      process.stderr.write('Give either the ids that webhook:failed shows, or --all.\n');
      return 2;
    }
    // The ids are read first, so that an event which fails again meanwhile is not retried without end.
    const failed = await delivery.withQueue((queue) => queue.getRanges(['failed'], 0, -1, true), DEADLINE_MS);
    const known = new Set(failed);
    const unknown = args.ids.filter((id) => !known.has(id));
    if (unknown.length > 0) {
      const fix = 'Take the ids from the first column of webhook:failed. Nothing was retried.';
      throw new BundlebootError('INVALID_ARGUMENT', `No failed event has the id ${unknown.join(', ')}.`, { fix });
    }
    const ids = options.all ? failed : [...new Set(args.ids)];
    for (let start = 0; start < ids.length; start += BATCH) {
      await delivery.withQueue(async (queue) => {
        const jobs = await Promise.all(ids.slice(start, start + BATCH).map((id) => queue.getJob(id)));
        await Promise.all(jobs.flatMap((job) => job?.retry('failed', { resetAttemptsMade: true }) ?? []));
      }, DEADLINE_MS);
    }
    print(`Queued ${ids.length} ${ids.length === 1 ? 'event' : 'events'} again.`);
    return 0;
  }
}
