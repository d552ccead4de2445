import { joinExpression, type Parameters } from '../../autoloader/host.js';
import type { Place } from '../../support/errors/bundleboot-error.js';
import { compileExpression } from '../expression/compile.js';
import type { Scope } from '../expression/translate.js';
import { atPlace } from './at-place.js';
import type { Need } from './check-graph.js';
import { INNER } from './decorations.js';
import { invalidService, type Definition } from './definition.js';
import { injectOf, isPlainObject, Reference, referencesIn, type Target } from './reference.js';
import type { Registry } from './registry.js';
import type { ServiceId } from './types.js';

/** A class that has this is given an expression as its first argument, which parameters must enter as values. */
const TAKES_EXPRESSION = Symbol.for('bundleboot.takes-expression');

/** Completes a definition whose modules are loaded: its arguments, its expressions and its list of references. */
export async function finishDefinition(definition: Definition): Promise<void> {
  const { id, Class, factory, configurator, properties, calls, decorates, place } = definition;
  if (definition.alias !== undefined || definition.given !== undefined) return;
  if (factory === undefined) {
    if (Class === undefined) {
      throw invalidService(id, 'has no class.', 'Give it a class (in YAML: ./file.js#Export) or a factory.', place);
    }
    if (!decorates || 'inject' in Class) definition.arguments ??= injectOf(Class, place);
  }
  if (decorates) definition.arguments ??= [new Reference({ kind: 'service', id: INNER, optional: false })];
  const [first] = definition.arguments ?? [];
  if (!factory && TAKES_EXPRESSION in Class! && first instanceof Reference && first.target.kind === 'text') {
    first.target.as = 'expression';
  }
  const holders = [factory?.holder, configurator?.holder].filter((holder) => holder instanceof Reference);
  definition.references = referencesIn([definition.arguments, properties, calls, holders]);
  for (const { target, place: written = place } of definition.references) {
    if (target.kind !== 'expression') continue;
    const names = target === (configurator?.holder as Reference | undefined)?.target ? ['instance'] : [];
    const options = { names: ['container', ...names], functions: ['service', 'parameter', 'env'], place: written };
    target.compiled = await compileExpression(target.text, options);
  }
}

/** What references stand for: at boot the services that they need, and later their values. */
export class Wiring {
  readonly #registry: Registry;
  readonly #parameters: Parameters;
  readonly #get: (id: ServiceId) => unknown;
  readonly #inner: string | undefined;

  constructor(registry: Registry, parameters: Parameters, get: (id: ServiceId) => unknown, inner?: string) {
    this.#registry = registry;
    this.#parameters = parameters;
    this.#get = (id) => get(this.#idOf(id));
    this.#inner = inner;
  }

  /** The wiring of a definition's own references: in a decorator's, `.inner` has a meaning. */
  within({ decorates }: Definition): Wiring {
    return decorates ? new Wiring(this.#registry, this.#parameters, this.#get, decorates.inner) : this;
  }

  /** Also fails on a missing parameter. */
  needs(references: Reference[], fallback: Place): Need[] {
    return references.flatMap(({ target, place = fallback }): Need[] => {
      if (target.kind === 'service')
        return target.optional && !this.#has(target.id) ? [] : [{ id: this.#idOf(target.id), place }];
      if (target.kind === 'tagged') return this.#registry.taggedIds(target.tag).map((id) => ({ id, place }));
      if (target.kind === 'map') return [];
      if (target.kind === 'text') {
        this.#fillText(target, place);
        return [];
      }
      const withoutServices = this.#scope(place, () => {
        throw new Error('No service is made at boot.');
      });
      return target.compiled!.literalCalls(withoutServices).flatMap(({ callee, argument }) => {
        if (callee === 'parameter' || callee === 'container.getParameter')
          atPlace(place, () => this.#parameters.get(argument));
        return callee === 'service' || callee === 'container.get' ? [{ id: this.#idOf(argument), place }] : [];
      });
    });
  }

  /** A value with its references filled in. What holds none is passed on as it is, not as a copy. */
  fill(value: unknown, place: Place, extra: Record<string, unknown> = {}): unknown {
    if (!(value instanceof Reference)) {
      if (typeof value !== 'object' || referencesIn(value).length === 0) return value;
      if (!isPlainObject(value)) return (value as unknown[]).map((item) => this.fill(item, place));
      return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, this.fill(item, place)]));
    }
    const { target } = value;
    if (target.kind === 'service') return target.optional && !this.#has(target.id) ? null : this.#get(target.id);
    if (target.kind === 'tagged') return this.#registry.taggedIds(target.tag).map(this.#get);
    if (target.kind === 'text') return this.#fillText(target, place);
    if (target.kind === 'map') return Object.fromEntries(this.fill(target.entries, place) as [string, unknown][]);
    const { values, functions } = this.#scope(value.place ?? place, this.#get);
    return target.compiled!.evaluate({ ...values, ...extra }, functions);
  }

  /** Whether a value is an optional service that does not exist. */
  isAbsent(value: unknown): boolean {
    return value instanceof Reference && value.target.kind === 'service' && !this.#has(value.target.id);
  }

  #fillText({ text, as }: Extract<Target, { kind: 'text' }>, place: Place): unknown {
    return atPlace(place, () => {
      if (as === 'key') return Object.keys(this.#parameters.resolve({ [text]: null }) as object)[0];
      return this.#parameters.fill(text, as && joinExpression);
    });
  }

  #has(id: ServiceId): boolean {
    return this.#registry.candidates(this.#idOf(id)).length > 0;
  }

  #idOf(id: ServiceId): ServiceId {
    return id === INNER ? (this.#inner ?? id) : id;
  }

  #scope(place: Place, service: (id: string) => unknown): Scope {
    const parameter = (name: string): unknown => atPlace(place, () => this.#parameters.get(name));
    const container = {
      get: service,
      has: (id: string) => this.#has(id),
      getParameter: parameter,
      hasParameter: (name: string) => this.#parameters.has(name),
    };
    const env = (name: string): unknown => atPlace(place, () => this.#parameters.env(name));
    return { values: { container }, functions: { service, parameter, env } };
  }
}
