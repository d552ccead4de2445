import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { SERVICE_ID } from '../container/service-id.js';
import { refuseMisspelt } from '../built-in-names.js';
import { Event } from './event.js';
import { subscriptionsOf } from './subscriptions.js';

export { Event };

/** Event names and their types. Add your own with `declare module 'bundleboot/kernel' { interface EventMap { … } }`. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface EventMap {}

/** A name of `EventMap`, or any other. */
export type EventName = keyof EventMap | (string & {});

/** The type of the events of a name: that of `EventMap`, else `Other`. */
export type EventOf<Name, Other = Event> = Name extends keyof EventMap ? EventMap[Name] : Other;

/** If it returns a promise, the next listener waits for it. */
export type Listener<E = Event> = (event: E, name: string) => unknown;

/** A listener, as `debug:events` shows it. */
export interface ListenerDescription {
  event: string;
  listener: string;
  priority: number;
}

interface Entry {
  listener: Listener<never>;
  priority: number;
  label: string;
}

/** Calls listeners one after another, the highest priority first, and equal ones in the order they were added. */
export class EventDispatcher {
  /** @internal */
  static readonly [SERVICE_ID] = 'event_dispatcher';
  readonly #entries = new Map<string, Entry[]>();
  /** A dispatch works from one of these, so it is not disturbed by listeners that come and go meanwhile. */
  readonly #sorted = new Map<string, readonly Entry[]>();

  /** `label` is what `debug:events` calls the listener; by default the function's name. */
  addListener<Name extends EventName, E = Event>(
    name: Name,
    listener: Listener<EventOf<Name, E>>,
    priority = 0,
    label?: string,
  ): void {
    if (typeof name !== 'string' || typeof listener !== 'function' || !Number.isFinite(priority)) {
      throw new BundlebootError('INVALID_ARGUMENT', `Cannot add this listener to the event "${String(name)}".`, {
        fix: "Give addListener() the event's name, a function and, if you like, a number as the priority.",
      });
    }
    if (!this.#entries.has(name)) refuseMisspelt('event', name, `The listener ${label ?? listener.name}`.trim());
    const entries = this.#entries.get(name) ?? [];
    entries.push({ listener, priority, label: label ?? (listener.name || '(anonymous)') });
    this.#entries.set(name, entries);
    this.#sorted.delete(name);
  }

  removeListener(name: EventName, listener: Listener<never>): void {
    const others = this.#entries.get(name)?.filter((entry) => entry.listener !== listener) ?? [];
    if (others.length > 0) this.#entries.set(name, others);
    else this.#entries.delete(name);
    this.#sorted.delete(name);
  }

  /** Adds the methods that the object's, or its class's, `getSubscribedEvents()` names. */
  addSubscriber(subscriber: object): void {
    const owner = subscriber?.constructor?.name ?? 'Object';
    for (const { event, method, priority } of subscriptionsOf(subscriber, owner)) {
      const listener = (subscriber as Record<string, unknown>)[method];
      if (typeof listener !== 'function') {
        throw new BundlebootError('INVALID_SERVICE', `The subscriber ${owner} has no method "${method}".`, {
          fix: `Add it, or correct "${event}" in getSubscribedEvents().`,
        });
      }
      this.addListener(event, (listener as Listener<unknown>).bind(subscriber), priority, `${owner}::${method}`);
    }
  }

  hasListeners(name: EventName): boolean {
    return this.#entries.has(name);
  }

  /** Resolves with the event once all listeners are done. A listener that throws ends the dispatch with its error. */
  async dispatch<Name extends EventName, E extends EventOf<Name, object> = EventOf<Name, Event & object>>(
    name: Name,
    event: E = new Event() as E,
  ): Promise<E> {
    if (typeof name !== 'string') {
      throw new BundlebootError('INVALID_ARGUMENT', "The first argument of dispatch() is not an event's name.", {
        fix: "Write dispatch('order.placed', event).",
      });
    }
    for (const { listener } of this.#inOrder(name)) {
      if ((event as Partial<Event> | null)?.isPropagationStopped?.()) break;
      const result = listener(event as never, name);
      if (result !== undefined) await (result as Promise<unknown>);
    }
    return event;
  }

  /** @internal Every listener, by event name and then in calling order. */
  describe(): ListenerDescription[] {
    return [...this.#entries.keys()]
      .sort()
      .flatMap((event) => this.#inOrder(event).map(({ label, priority }) => ({ event, listener: label, priority })));
  }

  #inOrder(name: string): readonly Entry[] {
    let sorted = this.#sorted.get(name);
    if (sorted === undefined) {
      sorted = this.#entries.get(name)?.toSorted((a, b) => b.priority - a.priority);
      if (sorted !== undefined) this.#sorted.set(name, sorted);
    }
    return sorted ?? [];
  }
}
