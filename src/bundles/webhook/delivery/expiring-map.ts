/** Forgets an entry when its time is over, and the oldest when it is full. */
export class ExpiringMap<Value> {
  readonly #entries = new Map<string, { value: Value; until: number }>();
  readonly #capacity: number;
  #nextSweep = 0;

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  get(name: string): Value | undefined {
    const entry = this.#entries.get(name);
    return entry !== undefined && entry.until > Date.now() ? entry.value : undefined;
  }

  set(name: string, value: Value, seconds: number): void {
    const now = Date.now();
    this.#entries.delete(name);
    if (this.#entries.size >= this.#capacity || now >= this.#nextSweep) this.#sweep(now);
    this.#entries.set(name, { value, until: now + seconds * 1000 });
  }

  /** In batches, since finding a Map's first entry walks past all that were deleted before it. */
  #sweep(now: number): void {
    this.#nextSweep = now + 60_000;
    for (const [oldest, { until }] of this.#entries) {
      if (until > now && this.#entries.size < this.#capacity * 0.999) break;
      this.#entries.delete(oldest);
    }
  }
}
