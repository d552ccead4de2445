import type { RemoteEvent, RemoteEventClass } from '../events/remote-event.js';

/** Turns a provider's payload, once it is known to be genuine, into an event. */
export interface PayloadConverter {
  convert(payload: Record<string, unknown>): RemoteEvent;
  /** The app's own classes among those events. A queue needs them. */
  getEventClasses?(): readonly RemoteEventClass[];
}
