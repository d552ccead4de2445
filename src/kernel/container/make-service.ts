import { didYouMean } from '../../support/errors/suggest.js';
import { invalidService, methodsOf, type Callable, type Definition } from './definition.js';
import { Reference } from './reference.js';
import type { Wiring } from './wiring.js';

/** Makes a service, then sets its properties, makes its calls and runs its configurator. */
export function makeService(definition: Definition, wiring: Wiring, onLateFailure: (cause: unknown) => void): unknown {
  const { place, factory, configurator } = definition;
  const fill = (values: readonly unknown[] = []): unknown[] => values.map((value) => wiring.fill(value, place));
  // Making is synchronous, so nobody waits for an async method, and its failure would end the process.
  const watch = (result: unknown): void => void (result instanceof Promise && result.catch(onLateFailure));

  const args = fill(definition.arguments);
  const service: unknown = factory
    ? invoke(definition, factory, wiring, args)
    : Reflect.construct(definition.Class!, args);
  if (service === undefined) {
    throw invalidService(definition.id, 'has a factory that returned nothing.', 'Return the service.', place);
  }
  for (const [name, value] of Object.entries(wiring.fill(definition.properties ?? {}, place) as object)) {
    if (name !== '__proto__') (service as Record<string, unknown>)[name] = value;
  }
  for (const { method, arguments: values } of definition.calls ?? []) {
    if (values.some((value) => wiring.isAbsent(value))) continue;
    watch(Reflect.apply(methodOf(definition, service, method), service, fill(values)));
  }
  if (configurator !== undefined) watch(invoke(definition, configurator, wiring, [service]));
  return service;
}

function invoke(definition: Definition, callable: Callable, wiring: Wiring, args: unknown[]): unknown {
  const { holder: written, method } = callable;
  const configuring = callable === definition.configurator;
  const reference = written instanceof Reference ? written : undefined;
  const holder = reference ? wiring.fill(reference, definition.place, { instance: args[0] }) : written;
  // An expression has done the work itself, unless it only chose the function that configures.
  const done = reference?.target.kind === 'expression' && !(configuring && typeof holder === 'function');
  if (done && method === undefined) return holder;
  return Reflect.apply(methodOf(definition, holder, method), method === undefined ? undefined : holder, args);
}

function methodOf({ id, place }: Definition, holder: unknown, name?: string): (...args: unknown[]) => unknown {
  const method = name === undefined ? holder : (holder as Record<string, unknown> | null | undefined)?.[name];
  if (typeof method === 'function') return method as (...args: unknown[]) => unknown;
  if (name === undefined) {
    const fix = 'Name a function, or add the method, as in ["@service", "method"].';
    throw invalidService(id, 'has a factory or configurator that is not a function.', fix, place);
  }
  const problem = `calls the method "${name}", which does not exist.${didYouMean(name, methodsOf(holder))}`;
  throw invalidService(id, problem, 'Correct the name, or add the method.', place);
}
