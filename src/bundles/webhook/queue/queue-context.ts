import type { Container, ServiceMap } from '../../../kernel/index.js';
import type { Consumers } from '../delivery/consumers.js';
import type { Endpoint } from '../endpoints.js';
import type { Settings } from '../settings.js';
import { EventCodec } from './event-codec.js';
import type { Peers } from './load-peers.js';
import { readQueueAddress, type QueueAddress } from './queue-address.js';

/** What the parts of the queue share. */
export interface QueueContext {
  peers: Peers;
  settings: Settings;
  address: QueueAddress;
  logger: ServiceMap['logger'];
  consumers: Consumers;
  codecOf: (key: string) => EventCodec;
}

export function createQueueContext(container: Container, settings: Settings, peers: Peers): QueueContext {
  const codecs = new Map<string, EventCodec>();
  return {
    peers,
    settings,
    address: readQueueAddress(container, settings),
    logger: container.get('logger'),
    consumers: container.get('webhook.consumers'),
    // The parsers are asked later, since Mailgun's is itself made with the queue.
    codecOf(key) {
      const { parser } = container.get<Map<string, Endpoint>>('webhook.endpoints').get(key)!;
      if (!codecs.has(key)) codecs.set(key, new EventCodec(key, parser.getEventClasses()));
      return codecs.get(key)!;
    },
  };
}
