import { BundlebootError, placeOnly, type Place } from '../../support/errors/bundleboot-error.js';
import { messageOf } from '../../support/errors/thrown.js';
import { getOwn } from '../../support/files/json-value.js';
import { pickExport, type Namespace } from '../../support/modules/pick-export.js';
import { splitReference } from '../../support/modules/split-reference.js';
import type { MergedConfig } from './merged-config.js';
import { originOf } from './origins.js';
import type { Parameters } from './parameters.js';
import { mapTree, readReference, type Reference } from './references.js';

/** As `Host.importModule()`. */
type ImportNamed = (specifier: string, root: string) => Promise<Namespace>;

/**
 * A reference with the place where it was written. It takes the written form's place before parameters are filled in,
 * so that nothing from the environment can pass for one.
 */
export class PlacedReference {
  readonly tag: Reference['tag'];
  readonly text: string;
  readonly root: string;
  readonly place: Place;

  constructor({ tag, text, root }: Reference, origin: Place & { root: string }) {
    this.tag = tag;
    this.text = text;
    this.root = root ?? origin.root;
    this.place = placeOnly(origin);
  }

  /** Says of an error that this reference caused it. */
  blame(cause: unknown): BundlebootError {
    const isKnown = cause instanceof BundlebootError;
    const problem = `"${this.tag} ${this.text}" cannot be used: ${messageOf(cause)}`;
    const fix = isKnown ? undefined : 'Correct the reference, or what it names.';
    return new BundlebootError(isKnown ? cause.code : 'LOAD_FAILED', problem, { ...this.place, fix, cause });
  }

  async import(importModule: ImportNamed): Promise<{ value: unknown }> {
    const { specifier, exportName } = splitReference(this.text);
    try {
      return { value: pickExport(await importModule(specifier, this.root), exportName, {}, specifier) };
    } catch (cause) {
      throw this.blame(cause);
    }
  }
}

export function placeReferences(value: unknown, originAt: (path: string[]) => Place & { root: string }): unknown {
  return mapTree(value, (each, path) => {
    const reference = readReference(each);
    return reference === undefined ? each : new PlacedReference(reference, originAt(path));
  });
}

export function listReferences(value: unknown): PlacedReference[] {
  const found: PlacedReference[] = [];
  mapTree(value, (each) => (each instanceof PlacedReference && found.push(each), each));
  return found;
}

/** A section as written, with `PlacedReference`s in it. */
export function placedSection(merged: MergedConfig, key: string): unknown {
  return placeReferences(getOwn(merged.values, key), (path) => originOf(merged, [key, ...path])!);
}

/** Imports what `value` names. The function that it returns gives `value` with the exports and the services in place. */
export async function importReferences(
  value: unknown,
  importModule: ImportNamed,
): Promise<(serviceOf: (reference: PlacedReference) => unknown) => unknown> {
  const exports = new Map<unknown, unknown>();
  for (const reference of listReferences(value)) {
    if (reference.tag === '!import') exports.set(reference, (await reference.import(importModule)).value);
  }
  return (serviceOf) =>
    mapTree(value, (each) => {
      if (!(each instanceof PlacedReference)) return each;
      return exports.has(each) ? exports.get(each) : serviceOf(each);
    });
}

/** For a host that has no container: `!service` stays as written. */
export async function importConfig(
  merged: MergedConfig,
  parameters: Parameters,
  importModule: ImportNamed,
): Promise<unknown> {
  const placed = Object.fromEntries(merged.referring!.map((key) => [key, placedSection(merged, key)]));
  const fill = await importReferences(parameters.resolve({ ...merged.values, ...placed }, []), importModule);
  return fill(({ tag, text }) => ({ [tag]: text }));
}
