import type { Settings } from '../settings.js';
import type { Consumers } from './consumers.js';
import type { Arrival, Delivery } from './delivery.js';
import { ExpiringMap } from './expiring-map.js';

/** Runs the consumers before the answer, and knows redeliveries by this process's memory. */
export class DirectDelivery implements Delivery {
  readonly #consumers: Consumers;
  readonly #window: number;
  readonly #consumed: ExpiringMap<true>;
  readonly #remembered: ExpiringMap<string>;
  readonly #running = new Map<string, Promise<void>>();

  constructor(consumers: Consumers, settings: Settings) {
    this.#consumers = consumers;
    this.#window = settings.redelivery_window;
    this.#consumed = new ExpiringMap(settings.memory_entries);
    this.#remembered = new ExpiringMap(settings.memory_entries);
  }

  async deliver(arrivals: readonly Arrival[]): Promise<void> {
    for (const { key, event, fingerprint } of arrivals) {
      for (const { name, consume } of this.#consumers.of(key)) {
        await this.#once(`${fingerprint} ${name}`, () => consume(event));
      }
    }
  }

  remember(name: string, value: string, seconds: number): Promise<string> {
    const known = this.#remembered.get(name);
    if (known === undefined) this.#remembered.set(name, value, seconds);
    return Promise.resolve(known ?? value);
  }

  /** A redelivery that overtakes the first shares its outcome: acknowledging it early would lose a failing event. */
  async #once(name: string, consume: () => Promise<void>): Promise<void> {
    if (this.#window === 0) return consume();
    if (this.#consumed.get(name)) return;
    if (!this.#running.has(name)) {
      const run = consume().then(() => this.#consumed.set(name, true, this.#window));
      this.#running.set(
        name,
        run.finally(() => this.#running.delete(name)),
      );
    }
    return this.#running.get(name);
  }
}
