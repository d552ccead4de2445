import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { configKeyOf } from '../plan/bundle-names.js';
import type { PlannedBundle } from '../plan/plan.js';
import type { BundleToLoad } from '../plan/snapshot.js';
import type { Project } from '../project/locate.js';

/** A bundle that the app made itself. */
export interface GivenBundle {
  name: string;
  value: unknown;
}

/** An instance is named for its class; a function or a plain object by its `name`. */
export function nameOfBundle(value: unknown): string {
  const { name, constructor } = value as { name?: unknown; constructor?: { name?: unknown } };
  const className = typeof value === 'function' || constructor === Object ? undefined : constructor?.name;
  return [className, name].find((each): each is string => typeof each === 'string' && each !== '') ?? 'AnonymousBundle';
}

export function readGivenBundles(values: readonly unknown[], takesClasses: boolean): GivenBundle[] {
  const refuse = (problem: string): never => {
    throw new BundlebootError('INVALID_ARGUMENT', problem, {
      fix: 'Pass a list of instances, as in [new AppBundle()].',
    });
  };
  if (!Array.isArray(values)) refuse("The third argument must be the list of the app's own bundles.");
  return values.map((value, index) => {
    if (Object(value) !== value) refuse(`The bundle at index ${index} is ${String(value)}, not an object.`);
    const name = nameOfBundle(value);
    if (!takesClasses && typeof value === 'function' && /^class\b/.test(String(value)))
      refuse(`${name} is a class, not an instance.`);
    return { name, value };
  });
}

export function describeGiven({ name: app, version }: Project, name: string): PlannedBundle {
  const constraints = { overrides: [], requires: [], environments: ['all'], declaredBy: [] };
  return {
    name,
    configKey: configKeyOf(name),
    package: app ?? 'app',
    version,
    dir: '.',
    ...constraints,
    reason: 'given by the app',
  };
}

/** A place in the list of bundles: for one that is declared, given, or both. */
export type Seat = { declared: BundleToLoad; given?: GivenBundle } | { declared?: undefined; given: GivenBundle };

/** Given bundles come first, in their order, except that a declared one stays behind what it overrides. */
export function seatBundles(declared: BundleToLoad[], given: GivenBundle[]): Seat[] {
  const standIns = new Map(declared.map((bundle) => [bundle, given.find(({ name }) => name === bundle.name)]));
  const taken = new Set(standIns.values());
  const waiting = given.filter((each) => !taken.has(each));
  const seats: Seat[] = [];
  for (const [bundle, standIn] of standIns) {
    const comesFirst = (each: GivenBundle): boolean =>
      standIn === undefined ||
      given.indexOf(each) < given.indexOf(standIn) ||
      [...bundle.overrides, ...bundle.requires].includes(each.name);
    for (const each of waiting.splice(0, waiting.findLastIndex(comesFirst) + 1)) seats.push({ given: each });
    seats.push({ declared: bundle, given: standIn });
  }
  return [...seats, ...waiting.map((each) => ({ given: each }))];
}
