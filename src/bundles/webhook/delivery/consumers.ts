import { BundlebootError } from '../../../index.js';
import { AsTagged, type Container, type Decorator, type TaggedService } from '../../../kernel/index.js';
import type { RemoteEvent } from '../events/remote-event.js';
import type { Settings } from '../settings.js';
import { reasonOf, textOf } from '../values.js';

const TAG = 'remote_event.consumer';

/** Handles the events of a routing key. If it throws or rejects, the event comes again. */
export interface RemoteEventConsumer<Event extends RemoteEvent<unknown> = RemoteEvent> {
  consume(event: Event): unknown;
}

/** Gives a service, or one of its methods, the events of a routing key. The same as the tag `remote_event.consumer`. */
export function AsRemoteEventConsumer(key: string, options: { priority?: number } = {}): Decorator {
  return AsTagged(TAG, { ...options, consumer: key });
}

interface Consumer {
  name: string;
  consume: (event: RemoteEvent<unknown>) => Promise<void>;
}

function consumerOf(container: Container, { id, attributes: { method = 'consume' }, place }: TaggedService): Consumer {
  if (!container.hasMethod(id, method)) {
    const fix = `Add ${method}(event), or name another method in the tag's "method".`;
    throw new BundlebootError('INVALID_SERVICE', `The consumer "${id}" has no ${method}().`, { ...place, fix });
  }
  const consume = async (event: RemoteEvent<unknown>): Promise<void> => {
    try {
      await container.get<Record<string, (event: unknown) => unknown>>(id)[method]!(event);
    } catch (cause) {
      // Wrapped, since a status on the error would become the answer, and some statuses end a provider's retries.
      const problem = `The consumer "${id}" failed on the event ${JSON.stringify(event.name)}: ${reasonOf(cause)}`;
      throw new BundlebootError('CONSUMER_FAILED', problem, { ...place, cause });
    }
  };
  return { name: `${id}::${method}`, consume };
}

/** The consumers of each routing key, highest priority first. */
export class Consumers {
  readonly #byKey = new Map<string, Consumer[]>();

  constructor(container: Container, { routing, fault }: Settings) {
    const keys = Object.keys(routing);
    for (const tagged of container.findTagged(TAG)) {
      const key = textOf(tagged.attributes.consumer);
      if (key === undefined || !keys.includes(key)) {
        const problem = key === undefined ? 'names no routing key' : `is for "${key}", which is not in webhook.routing`;
        const choice = keys.length > 0 ? `, or set the tag's "consumer" to one of: ${keys.join(', ')}` : '';
        const fix = `Add its key to webhook.routing${choice}.`;
        throw new BundlebootError('INVALID_SERVICE', `The consumer "${tagged.id}" ${problem}.`, {
          ...tagged.place,
          fix,
        });
      }
      const [known, consumer] = [this.#byKey.get(key) ?? [], consumerOf(container, tagged)];
      if (!known.some(({ name }) => name === consumer.name)) this.#byKey.set(key, [...known, consumer]);
    }
    for (const key of keys.filter((each) => !this.#byKey.has(each))) {
      const fix = `Tag a service with { name: ${TAG}, consumer: ${key} }, or with @AsRemoteEventConsumer('${key}').`;
      throw fault(['routing', key], 'has no consumer.', fix);
    }
  }

  /** A queued event may be older than the config. */
  of(key: string): readonly Consumer[] {
    const consumers = this.#byKey.get(key);
    if (consumers !== undefined) return consumers;
    throw new BundlebootError('CONSUMER_FAILED', `The key ${JSON.stringify(key)} is not in webhook.routing.`, {
      fix: 'Add it with a consumer, and retry the event.',
    });
  }
}
