const BRAND = Symbol.for('bundleboot.remote_event');
const ENVELOPE = Symbol.for('bundleboot.remote_event_envelope');

/** Something that happened at a provider. Extend it to give consumers more than the payload. */
export class RemoteEvent<Payload = Record<string, unknown>> {
  /** Names the class in the queue. A subclass without one of its own goes by its class name. */
  static readonly type: string = 'remote_event';

  readonly name: string;
  /** The provider's id. Different events about one message may share it. */
  readonly id: string;
  readonly payload: Payload;

  constructor(name: string, id: string, payload: Payload) {
    this.name = name;
    this.id = id;
    this.payload = payload;
  }

  /** What a redelivery has in common with the first delivery, and no other event has. */
  identity(): unknown {
    const envelope = (this as { [ENVELOPE]?: unknown[] })[ENVELOPE] ?? [];
    return [this.name, this.id, this.payload, ...envelope];
  }

  /** For the built-in classes, this holds for the events of any copy of Bundleboot in the process. */
  static [Symbol.hasInstance](value: unknown): boolean {
    if (!Object.hasOwn(this, BRAND)) return Function.prototype[Symbol.hasInstance].call(this, value);
    return typeof value === 'object' && value !== null && brandOf(this) in value;
  }

  static {
    brand(this);
  }
}

/** `RemoteEvent` or a subclass. */
export type RemoteEventClass = (abstract new (...args: never[]) => RemoteEvent<unknown>) & { type: string };

function brandOf({ type }: { type: string }): symbol {
  return Symbol.for(`bundleboot.remote_event.${type}`);
}

/** Marks a built-in class for `instanceof`. */
export function brand(Class: RemoteEventClass): void {
  Object.defineProperty(Class, BRAND, { value: true });
  Object.defineProperty(Class.prototype, brandOf(Class), { value: true });
}

/** Adds to an event's default identity what only its request shows. This is no field, and is not stored in the queue. */
export function withEnvelope<Event extends RemoteEvent<unknown>>(event: Event, envelope: unknown[]): Event {
  if (event instanceof RemoteEvent) Reflect.defineProperty(event, ENVELOPE, { value: envelope });
  return event;
}
