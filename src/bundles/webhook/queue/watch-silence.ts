import type { Redis } from 'ioredis';

const PATIENCE_SECONDS = 10;
/** BullMQ waits for jobs on a duplicate, with a command that Redis answers within ten seconds. */
const BLOCKING_PATIENCE_SECONDS = 15;

/**
 * Has a client and its duplicates reconnect when Redis owes an answer and sends nothing: a peer that vanishes without a
 * reset leaves the socket open for good. The option `socketTimeout` would also fire after a consumer has blocked the
 * event loop, and in ioredis 5.4 it prints a line for every answer.
 */
export function watchSilence(client: Redis, patience = PATIENCE_SECONDS): Redis {
  client.on('connect', () => {
    const { stream } = client;
    if (stream.destroyed) return;
    let [bytesRead, seconds] = [0, 0];
    const timer = setInterval(() => {
      seconds = client.commandQueue.length > 0 && stream.bytesRead === bytesRead ? seconds + 1 : 0;
      ({ bytesRead } = stream);
      if (seconds >= patience) stream.destroy(new Error(`Redis has not answered for ${patience} seconds.`));
    }, 1000).unref();
    stream.once('close', () => clearInterval(timer));
  });
  const duplicate = client.duplicate.bind(client);
  client.duplicate = (options?: never) => watchSilence(duplicate(options), BLOCKING_PATIENCE_SECONDS);
  return client;
}
