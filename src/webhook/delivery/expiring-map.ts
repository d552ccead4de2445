/** Forgets an entry when its time is over, and the oldest when it is full. */
export class ExpiringMap<Value> {
  readonly #entries = new Map<string, { value: Value; until: number }>();
  readonly #capacity: number;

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
    for (const [oldest, { until }] of this.#entries) {
      if (until > now && this.#entries.size < this.#capacity) break;
      this.#entries.delete(oldest);
    }
    this.#entries.set(name, { value, until: now + seconds * 1000 });
  }
}
