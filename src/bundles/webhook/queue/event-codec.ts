import { BundlebootError } from '../../../index.js';
import { MailerDeliveryEvent, MailerEngagementEvent } from '../events/mailer-events.js';
import { RemoteEvent, type RemoteEventClass } from '../events/remote-event.js';
import { SmsEvent } from '../events/sms-event.js';
import { pack, unpack } from './stored-value.js';

const VERSION = 1;
const BUILT_IN = [RemoteEvent, MailerDeliveryEvent, MailerEngagementEvent, SmsEvent];

/** The data of a job. */
export interface StoredEvent {
  formatVersion: number;
  key: string;
  type: string;
  fields: unknown;
  /** The consumers that are through with it, if the key has several. */
  done?: string[];
}

function typeOf(Class: RemoteEventClass): string {
  return Object.hasOwn(Class, 'type') ? Class.type : Class.name;
}

/** Only a constructor can give an object private members, and a stored event is not constructed again. */
function hasPrivateMembers(Class: unknown): boolean {
  if (typeof Class !== 'function') return false;
  const source = Function.prototype.toString.call(Class);
  return /\bthis\.#[\p{ID_Start}_$]/u.test(source) || hasPrivateMembers(Object.getPrototypeOf(Class));
}

/** Writes the events of one routing key for the queue, and reads them back. Stored data picks only among its classes. */
export class EventCodec {
  readonly #key: string;
  readonly #classes = new Map<string, RemoteEventClass>();

  constructor(key: string, classes: readonly RemoteEventClass[]) {
    this.#key = key;
    for (const Class of new Set(classes)) {
      const refuse = (problem: string, fix: string): never => {
        throw new BundlebootError('INVALID_SERVICE', `The event class ${Class.name} of "${key}" ${problem}.`, { fix });
      };
      if (!(Class.prototype instanceof RemoteEvent)) refuse('is no RemoteEvent', 'Have it extend RemoteEvent.');
      if (hasPrivateMembers(Class)) refuse('has #private members, which a queue cannot keep', 'Make them public.');
      if (this.#classes.has(typeOf(Class))) refuse("has another's name", "Give it a `static type = '…'` of its own.");
      this.#classes.set(typeOf(Class), Class);
    }
    for (const Class of BUILT_IN) this.#classes.set(Class.type, Class);
  }

  write(event: RemoteEvent<unknown>): StoredEvent {
    const type = typeOf(event.constructor as RemoteEventClass);
    // Refused now, while the provider still has the event, rather than by a worker.
    this.#classOf(type);
    return { formatVersion: VERSION, key: this.#key, type, fields: pack({ ...event }, type) };
  }

  read({ type, fields }: StoredEvent): RemoteEvent<unknown> {
    const properties = Object.getOwnPropertyDescriptors(unpack(fields));
    return Object.create(this.#classOf(type).prototype as object, properties) as RemoteEvent;
  }

  #classOf(type: string): RemoteEventClass {
    const Class = this.#classes.get(type);
    if (Class !== undefined) return Class;
    const problem = `The parser of the webhook "${this.#key}" does not list the event class ${type}.`;
    throw new BundlebootError('INVALID_SERVICE', problem, {
      fix: `So that workers can restore it, give the parser or its converter: getEventClasses() { return [${type}]; }`,
    });
  }
}

/** An event of a newer release fails like any other, so it waits for a newer worker or among the failed. */
export function checkVersion(stored: StoredEvent | null): void {
  if (stored?.formatVersion === VERSION) return;
  const problem = `The queued event has the format version ${stored?.formatVersion}, and this worker reads ${VERSION}.`;
  throw new BundlebootError('UNSUPPORTED_FORMAT', problem, {
    fix: 'Upgrade bundleboot for the workers, and retry it.',
  });
}
