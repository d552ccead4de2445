import type { BootPlan } from '../plan/snapshot.js';
import type { Entries } from './ledger/entry.js';
import type { Ledger } from './ledger/ledger.js';

/** What pending work is worked out from. */
export interface Situation {
  projectDir: string;
  plan: BootPlan;
  entries: Entries;
  ledger: Pick<Ledger, 'isShared' | 'isBehind' | 'cannotOrder'>;
  /** The setting. */
  autoUninstall: boolean;
  /** The packages that a command has just removed, which is evidence enough. */
  removing?: readonly string[];
  /** The packages of which the plan, being a stale build's, knows less than the disk. Their entries stay as they are. */
  outdated?: ReadonlySet<string>;
}
