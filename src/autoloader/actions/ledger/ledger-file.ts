import { BundlebootError } from '../../../support/errors/bundleboot-error.js';
import { codeOf } from '../../../support/errors/thrown.js';
import { fs, path } from '../../../support/files/builtins.js';
import { compareText, isMap } from '../../../support/files/json-value.js';
import { readFailed } from '../../../support/files/read-file.js';
import { refuseNewerFormat } from '../../../support/files/stored-format.js';
import { LEDGER_FILE } from '../../../support/files/work-folder.js';
import { formatOf, isLedgerEntry, isLedgerFormat, LEDGER_FORMAT, type Entries } from './entry.js';

/** By environment. */
export type LedgerContent = Map<string, Entries>;

export function damaged(problem: string, file: string = LEDGER_FILE): BundlebootError {
  return new BundlebootError('INVALID_LEDGER', `The ledger is damaged: ${problem}.`, {
    file,
    fix: 'Restore it from a backup. If you delete it instead, all install actions run again.',
  });
}

/** The text of one of the ledger's files, or nothing if it is missing. */
export function readStateFile(projectDir: string, file: string): string | undefined {
  try {
    return fs.readFileSync(path.join(projectDir, file), 'utf8');
  } catch (cause) {
    if (codeOf(cause) === 'ENOENT') return undefined;
    throw readFailed(file, cause);
  }
}

/** The ledger at rest. Only a missing file is an empty one. */
export function readLedgerFile(projectDir: string): LedgerContent {
  return parseLedger(readStateFile(projectDir, LEDGER_FILE));
}

export function parseLedger(text: string | undefined): LedgerContent {
  if (text === undefined) return new Map();
  let value: unknown;
  try {
    value = JSON.parse(text.replace(/^\uFEFF/, ''));
  } catch {
    throw damaged('it is not valid JSON');
  }
  if (!isMap(value)) throw damaged('it holds no object');
  refuseNewerFormat(value.formatVersion, LEDGER_FORMAT, 'The ledger', { file: LEDGER_FILE });
  if (!isLedgerFormat(value.formatVersion)) throw damaged('it has no format version');
  if (!isMap(value.environments)) throw damaged('it has no environments');
  const content: LedgerContent = new Map();
  for (const [environment, stored] of Object.entries(value.environments)) {
    if (!isMap(stored)) throw damaged(`"${environment}" holds no object`);
    const entries: Entries = new Map();
    for (const name in stored) {
      const entry = stored[name];
      if (!isLedgerEntry(entry)) throw damaged(`the entry of ${name} in ${environment} is not whole`);
      entries.set(name, entry);
    }
    content.set(environment, entries);
  }
  return content;
}

export function formatLedgerFile(content: LedgerContent): string {
  const sorted = <T>(map: Map<string, T>): [string, T][] => [...map].sort(([a], [b]) => compareText(a, b));
  const environments = sorted(content).map(([name, entries]) => [name, Object.fromEntries(sorted(entries))] as const);
  const formatVersion = Math.max(
    1,
    ...new Set([...content.values()].flatMap((each) => [...each.values()].map(formatOf))),
  );
  return `${JSON.stringify({ formatVersion, environments: Object.fromEntries(environments) })}\n`;
}
