import type { Queue, Worker } from 'bullmq';
import type { Redis } from 'ioredis';
import { BundlebootError } from '../../../index.js';
import { fieldsOf, reasonOf } from '../values.js';

export interface Peers {
  Queue: typeof Queue;
  Worker: typeof Worker;
  Redis: typeof Redis;
}

export async function loadPeers(): Promise<Peers> {
  // A bundler leaves a missing module alone only if its import stands directly in a try block.
  try {
    const { Queue, Worker } = await import('bullmq');
    const { Redis } = await import('ioredis');
    // Next.js's webpack makes an empty module of a missing one.
    if (!Queue || !Redis) throw new Error('Could not resolve bullmq or ioredis.');
    return { Queue, Worker, Redis };
  } catch (cause) {
    const isMissing = /MODULE_NOT_FOUND |Could not resolve/.test(`${String(fieldsOf(cause).code)} ${reasonOf(cause)}`);
    if (!isMissing || !/bullmq|ioredis/.test(reasonOf(cause))) throw cause;
    const problem = 'webhook.queue needs the packages "bullmq" and "ioredis", which are not both installed.';
    throw new BundlebootError('MISSING_PEER', problem, { fix: 'Run: npm install bullmq ioredis', cause });
  }
}
