import type { Template } from './template.js';

/** A placeholder that is a whole segment, and how many characters lie between it and the one before. */
export interface Slot {
  name: string;
  skip: number;
}

/** The slots of a path in which each placeholder is a whole segment that is required and has no requirement. */
export function slotsOf({ tokens, firstOptional }: Template): Slot[] | undefined {
  if (firstOptional < tokens.length) return undefined;
  const slots: Slot[] = [];
  let skip = 0;
  for (const [index, token] of tokens.entries()) {
    if (typeof token === 'string') {
      skip += token.length;
      continue;
    }
    const next = tokens[index + 1] ?? '/';
    const isWhole = token.separator === '/' && (typeof next === 'string' ? next : next.separator).startsWith('/');
    if (!isWhole || token.explicit || token.name === '__proto__') return undefined;
    slots.push({ name: token.name, skip: skip + 1 });
    skip = 0;
  }
  return slots;
}

/** Takes the values from a path that the index has found to fit, so no regular expression need look at it again. */
export function fillSlots(slots: Slot[], path: string, params: Record<string, unknown>): boolean {
  let end = 0;
  for (const { name, skip } of slots) {
    const start = end + skip;
    end = path.indexOf('/', start);
    if (end === -1) end = path.length;
    if (end === start) return false;
    params[name] = path.slice(start, end);
  }
  return true;
}
