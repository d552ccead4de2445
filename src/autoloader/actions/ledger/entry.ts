import { isMap } from '../../../support/files/json-value.js';
import type { ExportAddress } from '../../../support/modules/import-file.js';

/** The latest version of what is stored of an entry, on disk and in PostgreSQL. */
export const LEDGER_FORMAT = 2;

/** The oldest format that holds an entry. A reader of format 1 would drop its migrations, and they would run again. */
export const formatOf = (entry: LedgerEntry): number => (entry.migrations === undefined ? 1 : 2);

export const isLedgerFormat = (format: unknown): boolean => format === 1 || format === LEDGER_FORMAT;

export type ChangeKind = 'installed' | 'updated' | 'uninstalled';

export interface Change {
  change: ChangeKind;
  version: string;
  /** For an update. */
  previousVersion?: string;
}

/** An action manager in the copy of its package that was kept for uninstalling. Paths are relative to `folder`. */
export interface KeptCode extends ExportAddress {
  /** A folder in `KEPT_DIR`. */
  folder: string;
  packageDir: string;
  /** The module to take the export from if `module` does not have it. */
  fallback?: string;
}

/** What the ledger knows of one package in one environment. It changes only after an action has finished. */
export interface LedgerEntry {
  state: 'installed' | 'uninstalled';
  version: string;
  /** Which of the package's installs in `lock.json` this is about. */
  generation: number;
  /** Its place in bundle order, for uninstalling in reverse. */
  position: number;
  /** Whether something has depended on the package since it was installed. */
  declared: boolean;
  /** The names of its bundles, if it has actions: one that lives on in another package holds the uninstall back. */
  bundles?: string[];
  /** There once its action manager has been through the install. */
  setUp?: { fingerprint: string; canUninstall: boolean; kept?: KeptCode };
  /** Set if this generation must not be installed again although some process still has it on disk. */
  barred?: 'by command' | 'by removal';
  /** The names of the migrations that have finished since it was installed. */
  migrations?: string[];
  /** Changes whose post-boot action is still to run, oldest first. */
  postBoot: (Change & { kept?: KeptCode })[];
  /** Changes that no kernel has announced yet. */
  events: Change[];
}

/** By package name. */
export type Entries = Map<string, LedgerEntry>;

const isText = (value: unknown): value is string => typeof value === 'string';

/** A path that stays inside the folder that it is relative to. */
const isInside = (value: unknown): boolean =>
  isText(value) && /^[^/\\]/.test(value) && !/(^|[/\\])\.\.([/\\]|$)|:/.test(value);

function isKept(value: unknown): boolean {
  if (value === undefined) return true;
  return (
    isMap(value) &&
    [value.folder, value.packageDir, value.module, value.fallback ?? '.'].every(isInside) &&
    isText(value.exportName)
  );
}

function isChange(value: unknown): boolean {
  if (!isMap(value) || !isText(value.version) || !isKept(value.kept)) return false;
  return value.change === 'installed' || value.change === 'updated' || value.change === 'uninstalled';
}

/** Every boot reads the ledger, so this check does without the schema validator. */
export function isLedgerEntry(value: unknown): value is LedgerEntry {
  if (!isMap(value)) return false;
  const { state, version, generation, position, declared, bundles, setUp, migrations, postBoot, events } = value;
  return (
    (state === 'installed' || state === 'uninstalled') &&
    isText(version) &&
    Number.isInteger(generation) &&
    Number.isInteger(position) &&
    typeof declared === 'boolean' &&
    (bundles === undefined || (Array.isArray(bundles) && bundles.every(isText))) &&
    (setUp === undefined || (isMap(setUp) && typeof setUp.canUninstall === 'boolean' && isKept(setUp.kept))) &&
    (migrations === undefined || (Array.isArray(migrations) && migrations.every(isText))) &&
    Array.isArray(postBoot) &&
    postBoot.every(isChange) &&
    Array.isArray(events) &&
    events.every(isChange)
  );
}
