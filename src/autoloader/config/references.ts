import { isMap, setOwn } from '../../support/files/json-value.js';
import { isPlainData } from './placeholders.js';

export const REPLACE = '!replace';
export const REFERENCE_TAGS = ['!import', '!service'] as const;

/** What `!import ./auth.js#validate` or `!service id::method` says. In JSON it stands as `{ "!import": "…" }`. */
export interface Reference {
  tag: (typeof REFERENCE_TAGS)[number];
  text: string;
  /** The folder that a module resolves from, if not that of whatever holds the reference. */
  root?: string;
}

export function readReference(value: unknown): Reference | undefined {
  if (!isMap(value)) return undefined;
  const tag = REFERENCE_TAGS.find((each) => Object.hasOwn(value, each) && typeof value[each] === 'string');
  return tag && { tag, text: value[tag] as string, root: value.root as string | undefined };
}

/** A list or a map that is only data. Some libraries' schemas are plain objects too, and must stay whole. */
export function isTree(value: unknown): value is unknown[] | Record<string, unknown> {
  return isPlainData(value) && !('~standard' in value);
}

type Change = (value: unknown, path: string[]) => unknown;

/** Puts what `change` returns in place of each value, from the top down. Only what leads to a change is copied. */
export function mapTree(value: unknown, change: Change, path: string[] = [], above: unknown[] = []): unknown {
  const changed = change(value, path);
  if (!Object.is(changed, value) || !isTree(value) || above.includes(value)) return changed;
  let copy: Record<string, unknown> | undefined;
  for (const [key, entry] of Object.entries(value)) {
    const mapped = mapTree(entry, change, [...path, key], [...above, value]);
    if (Object.is(mapped, entry)) continue;
    copy ??= (Array.isArray(value) ? [...value] : { ...value }) as Record<string, unknown>;
    setOwn(copy, key, mapped);
  }
  return copy ?? value;
}
