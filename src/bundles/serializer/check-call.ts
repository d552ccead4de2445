import { BundlebootError } from '../../index.js';
import type { SerializerContext } from './types.js';

const KEYS = ['ignoredAttributes', 'allowExtraAttributes'];

const fold = (key: string): string => key.toLowerCase().replace(/[^a-z]|s$/g, '');
/** Spellings that people reach for. Any other key is the app's own. */
const MISSPELT = new Map([
  ...KEYS.map((key) => [fold(key), key] as const),
  ...['ignoreAttributes', 'ignored', 'ignore'].map((key) => [fold(key), KEYS[0]!] as const),
]);

/** A context that goes unheard would let input set, or output show, the very properties that it names. */
export function checkCall(
  format: string | undefined,
  context: SerializerContext,
): { format: string | undefined; context: SerializerContext } {
  const refuse = (problem: string, fix: string): never => {
    throw new BundlebootError('INVALID_ARGUMENT', problem, { fix });
  };
  if (format !== undefined && typeof format !== 'string') {
    refuse('The format is not text.', "The context comes after the format, as in normalize(value, 'json', context).");
  }
  for (const key in context) {
    const meant = KEYS.includes(key) ? undefined : MISSPELT.get(fold(key));
    if (meant !== undefined) refuse(`The context key "${key}" is unknown.`, `Rename it to "${meant}".`);
  }
  if (context.ignoredAttributes !== undefined && !Array.isArray(context.ignoredAttributes)) {
    refuse('"ignoredAttributes" is not a list.', "Write it as in ['password'].");
  }
  return { format, context };
}
