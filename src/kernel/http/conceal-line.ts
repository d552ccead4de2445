import { concealAll, secrets } from '../../support/errors/secrets.js';

/** A line of the log, with placeholders in its message, its error and its URL. Other fields are the app's own choice. */
export function concealLine(line: string): string {
  if (secrets.conceal(line) === line) return line;
  const entry = JSON.parse(line) as { msg?: unknown; err?: unknown; req?: { url?: unknown } };
  if (entry.req?.url !== undefined) entry.req.url = concealAll(entry.req.url);
  return `${JSON.stringify({ ...entry, err: concealAll(entry.err), msg: concealAll(entry.msg) })}\n`;
}
