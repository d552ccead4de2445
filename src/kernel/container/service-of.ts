import { mapTree, PlacedReference } from '../../autoloader/host.js';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { didYouMean } from '../../support/errors/suggest.js';
import type { Container } from './container.js';

function splitService(text: string): { id: string; member: string | undefined } {
  const [, id = text, member] = /^@?(.+?)(?:::([\w$]+))?$/.exec(text.trim()) ?? [];
  return { id, member };
}

/** Refuses a `!service` whose id is unknown, and makes no service. */
export function checkServices(value: unknown, container: Container): void {
  mapTree(value, (each) => {
    const isService = each instanceof PlacedReference && each.tag === '!service';
    if (isService && !container.has(splitService(each.text).id)) serviceOf(container, each);
    return each;
  });
}

/** What `!service id` or `!service id::member` stands for. A method comes bound. */
export function serviceOf(container: Container, reference: PlacedReference): unknown {
  const { id, member } = splitService(reference.text);
  try {
    const service = container.get<Record<string, unknown>>(id);
    if (member === undefined) return service;
    const value = member in Object.prototype ? undefined : service[member];
    if (value !== undefined) return typeof value === 'function' ? value.bind(service) : value;
    const names = [service, Object.getPrototypeOf(service) ?? {}].flatMap((each) => Object.getOwnPropertyNames(each));
    const fix =
      id === 'fastify' ? 'Load the plugin that adds this decorator, and load it first.' : 'Name one that it has.';
    throw new BundlebootError('INVALID_SERVICE', `"${id}" has no "${member}".${didYouMean(member, names)}`, { fix });
  } catch (cause) {
    throw reference.blame(cause);
  }
}
