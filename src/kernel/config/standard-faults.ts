import { isDeepStrictEqual } from 'node:util';
import { valuesIn } from '../../support/files/json-value.js';
import { didYouMean } from '../../support/errors/suggest.js';
import type { StandardIssue, StandardSchema } from './standard-schema.js';

/** What is wrong at a path inside a section. `problem` follows the path in a sentence. */
export interface Fault {
  path: string[];
  problem: string;
}

export interface Verdict {
  value: unknown;
  faults: Fault[];
}

export const valueAt = (value: unknown, path: string[]): unknown =>
  path.reduce((holder, key) => (holder as Record<string, unknown> | null | undefined)?.[key], value);

/** Some libraries quote the value, as given or as far as they have transformed it. */
function withoutValues(message: string, values: unknown[]): string {
  const texts = values.flatMap((each) =>
    ['string', 'number'].includes(typeof each) && each !== '' ? String(each) : [],
  );
  return texts
    .flatMap((text) => [text, JSON.stringify(text).slice(1, -1)])
    .sort((a, b) => b.length - a.length)
    .map(
      (text) => new RegExp(`(?<![\\p{L}\\p{N}])${text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')}(?![\\p{L}\\p{N}])`, 'gu'),
    )
    .reduce((text, pattern) => text.replace(pattern, '***'), message);
}

interface ZodLike {
  shape?: Record<string, ZodLike>;
  def?: { innerType?: ZodLike };
  element?: ZodLike;
}

/** The keys of the Zod object at a path. None where the way leads through a union or a transform. */
function keysAt(schema: ZodLike | undefined, path: string[]): string[] {
  if (schema === undefined) return [];
  if (schema.def?.innerType !== undefined) return keysAt(schema.def.innerType, path);
  const [step, ...rest] = path;
  return step === undefined ? Object.keys(schema.shape ?? {}) : keysAt(schema.shape?.[step] ?? schema.element, rest);
}

function explain(schema: StandardSchema, issue: StandardIssue, section: unknown, written: unknown): Fault[] {
  const path = (issue.path ?? []).map((step) => String(typeof step === 'object' ? step.key : step));
  const { keys, input } = issue as { keys?: unknown; input?: unknown };
  // Zod reports unknown keys at the map that holds them, and the user needs the line of each.
  if (Array.isArray(keys)) {
    const known = keysAt(schema as ZodLike, path);
    return keys
      .map(String)
      .map((key) => ({ path: [...path, key], problem: `is an unknown key.${didYouMean(key, known)}` }));
  }
  const value = valueAt(section, path);
  // What does not stand so in a file came from the environment or from code, and may be a secret.
  const isPlain = value === undefined || isDeepStrictEqual(value, valueAt(written, path));
  const message = (isPlain ? issue.message : withoutValues(issue.message, valuesIn([value, input]))).replace(/\.$/, '');
  return [{ path, problem: `${value === undefined ? 'is missing' : 'is not valid'}: ${message}.` }];
}

/** `written` is the section as the files have it. */
export async function judgeByStandard(schema: StandardSchema, section: unknown, written: unknown): Promise<Verdict> {
  const result = await schema['~standard'].validate(section);
  if (!result.issues) return { value: result.value, faults: [] };
  return { value: section, faults: result.issues.flatMap((issue) => explain(schema, issue, section, written)) };
}
