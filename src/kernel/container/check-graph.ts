import { BundlebootError, type Place } from '../../support/errors/bundleboot-error.js';
import type { Definition } from './definition.js';
import type { Registry } from './registry.js';
import type { ServiceId } from './types.js';

/** A service that another cannot be made without, and where it is asked for. */
export interface Need {
  id: ServiceId;
  place: Place;
}

export function circularService(chain: string[], place: Place): BundlebootError {
  return new BundlebootError('CIRCULAR_SERVICE', `These services need each other: ${chain.join(' → ')}.`, {
    ...place,
    fix: 'Move what they share into a third service, or inject "service_container" into one and get the other later.',
  });
}

/** Fails on a missing service or a cycle. */
export function checkGraph(registry: Registry, needsOf: (definition: Definition) => Need[]): void {
  const needs = new Map([...registry.byId.values()].map((definition) => [definition, needsOf(definition)]));
  const needed = new Set([...needs.values()].flat().flatMap(({ id }) => registry.candidates(id)));
  // Starting from those that nothing needs gives an error its whole chain.
  const starts = [...needs.keys()].sort((a, b) => Number(needed.has(a.id)) - Number(needed.has(b.id)));
  needsFirst(registry, starts, (definition) => needs.get(definition)!);
}

/** `starts` and all they need, each after its own needs. It keeps its own stack, as chains may be long. */
export function needsFirst(
  registry: Registry,
  starts: Definition[],
  needsOf: (definition: Definition) => Need[],
): Definition[] {
  const order: Definition[] = [];
  const state = new Map<Definition, 'open' | 'done'>();
  const stack: { definition: Definition; needs: Need[]; next: number }[] = [];
  const chain = (): string[] => stack.map(({ definition }) => definition.id);
  const enter = (definition: Definition): void => {
    if (state.has(definition)) return;
    state.set(definition, 'open');
    stack.push({ definition, needs: needsOf(definition), next: 0 });
  };
  for (const start of starts) {
    enter(start);
    for (let top = stack.at(-1); top !== undefined; top = stack.at(-1)) {
      const need = top.needs[top.next++];
      if (need === undefined) {
        state.set(stack.pop()!.definition, 'done');
        order.push(top.definition);
        continue;
      }
      const target = registry.require(need.id, need.place, chain);
      if (state.get(target) === 'open') {
        throw circularService([...chain().slice(chain().indexOf(target.id)), target.id], need.place);
      }
      enter(target);
    }
  }
  return order;
}
