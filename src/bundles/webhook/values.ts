export type Fields = Record<string, unknown>;

export function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Providers leave out what they do not know, so a missing map reads as an empty one. */
export function fieldsOf(value: unknown): Fields {
  return isFields(value) ? value : {};
}

/** Text that is not empty, or a number as text. */
export function textOf(value: unknown): string | undefined {
  return typeof value === 'number' ? String(value) : typeof value === 'string' && value !== '' ? value : undefined;
}

export function listOf<T>(value: T | readonly T[]): readonly T[] {
  return Array.isArray(value) ? (value as T[]) : [value as T];
}

export function reasonOf(thrown: unknown): string {
  return textOf(fieldsOf(thrown).message) ?? textOf(fieldsOf(thrown).code) ?? textOf(thrown) ?? 'No reason was given.';
}
