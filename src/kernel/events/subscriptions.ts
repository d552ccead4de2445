import { BundlebootError, type Place } from '../../support/errors/bundleboot-error.js';
import { isMap } from '../../support/files/json-value.js';

/** By event name: `'method'`, `['method', priority]`, or a list of those. */
export type SubscribedEvents = Record<string, string | readonly (string | number | readonly (string | number)[])[]>;

/** An object that says itself which events it listens to. `getSubscribedEvents()` may be static instead. */
export interface EventSubscriber {
  getSubscribedEvents(): SubscribedEvents;
}

export interface Subscription {
  event: string;
  method: string;
  priority: number;
}

export function isSubscriber(value: unknown): value is EventSubscriber {
  return typeof (value as Partial<EventSubscriber> | undefined)?.getSubscribedEvents === 'function';
}

/** Asks the subscriber, or its class. `owner` names it in errors. */
export function subscriptionsOf(subscriber: unknown, owner: string, place: Place = {}): Subscription[] {
  const refuse = (problem: string): never => {
    const fix = "Have getSubscribedEvents() return { 'event.name': 'method' } or { 'event.name': ['method', 10] }.";
    throw new BundlebootError('INVALID_SERVICE', `The subscriber ${owner} ${problem}.`, { ...place, fix });
  };
  const source = [subscriber, (subscriber as object | undefined)?.constructor].find(isSubscriber);
  const events: unknown = (source ?? refuse('has no getSubscribedEvents()')).getSubscribedEvents();
  if (!isMap(events) || Object.prototype.toString.call(events) !== '[object Object]') {
    return refuse('gives no plain object of events');
  }
  return Object.entries(events).flatMap(([event, written]) => {
    const several = Array.isArray(written) && typeof written[1] !== 'number';
    return (several ? (written as unknown[]) : [written]).map((each) => {
      const [method, priority = 0] = [each].flat();
      if (typeof method === 'string' && Number.isFinite(priority)) return { event, method, priority: Number(priority) };
      return refuse(`names no method, or no numeric priority, for "${event}"`);
    });
  });
}
