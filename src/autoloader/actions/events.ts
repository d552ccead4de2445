import type { Change } from './ledger/entry.js';

/**
 * Adds a change to those not yet announced. News that nobody heard is folded into the latest, so that the list stays
 * short in an app without a kernel, which never announces any.
 */
export function queueEvent(events: readonly Change[], next: Change): Change[] {
  const last = events.at(-1);
  const earlier = events.slice(0, -1);
  if (last === undefined || last.change === 'uninstalled') return [...events, next];
  if (next.change === 'uninstalled') return last.change === 'installed' ? earlier : [...earlier, next];
  return last.previousVersion === next.version ? earlier : [...earlier, { ...last, version: next.version }];
}
