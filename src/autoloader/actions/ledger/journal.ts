import { hash } from 'node:crypto';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isMap } from '../../../support/files/json-value.js';
import { refuseNewerFormat } from '../../../support/files/stored-format.js';
import { JOURNAL_FILE, LEDGER_FILE, STATE_DIR } from '../../../support/files/work-folder.js';
import { writeFailed, writeFiles } from '../../../support/files/write-files.js';
import { isLedgerEntry, LEDGER_FORMAT, type LedgerEntry } from './entry.js';
import { damaged, formatLedgerFile, parseLedger, readStateFile, type LedgerContent } from './ledger-file.js';
import type { EntryChanges } from './ledger.js';

// Writing the whole ledger after each of many actions takes quadratic time, so a long run appends to a journal. Its
// first line names the ledger that it continues, by hash, and each further line is one save. Once the ledger has been
// written again, be it by a version that knows no journal, the journal counts for nothing.

type Line = [name: string, entry: LedgerEntry | null][];

const isChange = (each: unknown): boolean =>
  Array.isArray(each) && typeof each[0] === 'string' && (each[1] === null || isLedgerEntry(each[1]));

function parseLine(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}

export function applyChanges(content: LedgerContent, environment: string, changes: EntryChanges | Line): void {
  const entries = content.get(environment) ?? new Map<string, LedgerEntry>();
  for (const [name, entry] of changes) {
    if (entry) entries.set(name, entry);
    else entries.delete(name);
  }
  content.set(environment, entries);
}

/** The ledger with what its journal adds. It needs no lock. */
export function readWithJournal(projectDir: string): LedgerContent {
  // In this order, since the ledger takes the journal in before that is deleted.
  const [journal, ledger] = [readStateFile(projectDir, JOURNAL_FILE), readStateFile(projectDir, LEDGER_FILE)];
  const content = parseLedger(ledger);
  if (journal === undefined || ledger === undefined) return content;
  const [head, ...lines] = journal.trimEnd().split('\n').map(parseLine);
  if (!isMap(head) || typeof head.environment !== 'string') throw damaged('its journal has no start', JOURNAL_FILE);
  if (head.continues !== hash('sha256', ledger)) return content;
  refuseNewerFormat(head.formatVersion, LEDGER_FORMAT, "The ledger's journal", { file: JOURNAL_FILE });
  // The save that a crash cut short had not counted yet.
  if (lines.at(-1) === undefined) lines.pop();
  for (const [index, line] of lines.entries()) {
    if (!Array.isArray(line) || !line.every(isChange)) throw damaged(`line ${index + 2} is not whole`, JOURNAL_FILE);
    applyChanges(content, head.environment, line as Line);
  }
  return content;
}

// The caller of each of the following holds the lock.

const writeDurably = (projectDir: string, file: string, text: string): Promise<void> =>
  writeFiles(projectDir, [{ file, bytes: Buffer.from(text) }], { within: STATE_DIR, durable: true });

/** Writes the whole ledger, which ends any journal. Returns its text. */
export async function writeLedger(projectDir: string, content: LedgerContent): Promise<string> {
  const text = formatLedgerFile(content);
  await writeDurably(projectDir, LEDGER_FILE, text);
  if (existsSync(join(projectDir, JOURNAL_FILE))) rmSync(join(projectDir, JOURNAL_FILE));
  return text;
}

/** `ledger` is the text on disk. */
export function startJournal(projectDir: string, environment: string, ledger: string): Promise<void> {
  const head = { formatVersion: LEDGER_FORMAT, environment, continues: hash('sha256', ledger) };
  return writeDurably(projectDir, JOURNAL_FILE, `${JSON.stringify(head)}\n`);
}

export function appendToJournal(projectDir: string, changes: EntryChanges): void {
  try {
    writeFileSync(join(projectDir, JOURNAL_FILE), `${JSON.stringify([...changes])}\n`, { flag: 'a', flush: true });
  } catch (cause) {
    throw writeFailed(JOURNAL_FILE, cause);
  }
}

/** Brings the ledger to rest, as one file that every version reads. */
export async function foldJournal(projectDir: string): Promise<void> {
  if (existsSync(join(projectDir, JOURNAL_FILE))) await writeLedger(projectDir, readWithJournal(projectDir));
}
