import { AsTagged, type Decorator } from '../metadata.js';
import type { EventName } from './event-dispatcher.js';

/** How a service listens. */
export interface ListenerOptions {
  /** Higher is called first; 0 by default. */
  priority?: number;
  /** On a class: the method to call. For `order.placed` the default is `onOrderPlaced`, then `handle`. */
  method?: string;
}

/** Makes a service's method, or the service, a listener. The same as the tag `kernel.event_listener`. */
export function AsEventListener(event: EventName, options?: ListenerOptions): Decorator;
export function AsEventListener(options: ListenerOptions & { event: EventName }): Decorator;
export function AsEventListener(event: string | ListenerOptions, options: ListenerOptions = {}): Decorator {
  return AsTagged('kernel.event_listener', typeof event === 'string' ? { ...options, event } : { ...event });
}
