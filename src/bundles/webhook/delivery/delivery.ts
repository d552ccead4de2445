import type { RemoteEvent } from '../events/remote-event.js';

/** A genuine event, with the routing key that it came by. */
export interface Arrival {
  key: string;
  event: RemoteEvent<unknown>;
  /** The same for a redelivery. */
  fingerprint: string;
}

/** The way from a request to the consumers: direct, or through a queue. */
export interface Delivery {
  /** Resolves once the events are safe, so that the provider may forget them. */
  deliver(arrivals: readonly Arrival[]): Promise<void>;
  /** Keeps a value for a while, unless the name has one already. Resolves with the value that it has. */
  remember(name: string, value: string, seconds: number): Promise<string>;
}
