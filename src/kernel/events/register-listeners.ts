import type { Place } from '../../support/errors/bundleboot-error.js';
import { didYouMean } from '../../support/errors/suggest.js';
import { refuseMisspelt } from '../built-in-names.js';
import type { Container } from '../container/container.js';
import { assertKeys, invalidService, methodsOf } from '../container/definition.js';
import type { ServiceClass } from '../container/types.js';
import type { Tag } from '../metadata.js';
import type { EventDispatcher, Listener } from './event-dispatcher.js';
import { isSubscriber, subscriptionsOf } from './subscriptions.js';

interface Wanted {
  event: string;
  method?: string;
  priority?: number;
}

const subscribes = (Class: ServiceClass | undefined): boolean => isSubscriber(Class) || isSubscriber(Class?.prototype);

/** Connects the services that are listeners or subscribers. Each is made when it first has an event to hear. */
export function registerListeners(container: Container, dispatcher: EventDispatcher): void {
  for (const { id, Class, given, isInner, decorates, tags, place } of container.definitions()) {
    const wanted = tags.filter(({ name }) => name === 'kernel.event_listener').map((tag) => readTag(tag, id, place));
    // A decorated subscriber listens once, under its own id.
    const declares = !given && !isInner && subscribes(Class) && !subscribes(decorates?.Original);
    if (declares || tags.some(({ name }) => name === 'kernel.event_subscriber')) {
      wanted.push(...subscriptionsOf(isSubscriber(Class) ? Class : container.get(id), `"${id}"`, place));
    }
    for (const each of wanted) {
      refuseMisspelt('event', each.event, `The service "${id}"`, place);
      const method = chooseMethod(container, id, each, place);
      const listener: Listener =
        method === undefined
          ? (event, name) => container.get<Listener>(id)(event, name)
          : (event, name) => container.get<Record<string, Listener>>(id)[method]!(event, name);
      dispatcher.addListener(each.event, listener, each.priority, method === undefined ? id : `${id}::${method}`);
    }
  }
}

function readTag(tag: Tag, id: string, place: Place): Wanted {
  assertKeys(id, tag, ['name', 'event', 'method', 'priority'], () => place);
  const { event, method, priority } = tag;
  if (typeof event === 'string' && event !== '') return { event, method, priority };
  const fix = 'Write { name: kernel.event_listener, event: kernel.request, method: onRequest }.';
  throw invalidService(id, 'is a listener, but names no event.', fix, place);
}

/** The method to call, or none for a service that is itself a function. */
function chooseMethod(container: Container, id: string, { event, method }: Wanted, place: Place): string | undefined {
  const conventional = `on.${event}`.replace(/[^a-z\d]+(.?)/gi, (_, first: string) => first.toUpperCase());
  const names = method === undefined ? [conventional, 'handle'] : [String(method)];
  // An arrow function in a field shows only on the service itself.
  const declared = methodsOf(container.classOf(id)?.prototype);
  const found = names.find((name) => declared.includes(name)) ?? names.find((name) => container.hasMethod(id, name));
  if (found !== undefined || (method === undefined && typeof container.get(id) === 'function')) return found;
  const hint = didYouMean(names[0]!, methodsOf(container.get(id)));
  const problem = `listens to "${event}", but has no method "${names.join('" or "')}".${hint}`;
  throw invalidService(id, problem, 'Add the method, or name the right one.', place);
}
