import type { FastifyReply } from 'fastify';
import { concealAll } from '../../support/errors/secrets.js';
import { messageOf } from '../../support/errors/thrown.js';
import { isMap } from '../../support/files/json-value.js';
import { statusText } from './http-error.js';

/** Anything can be thrown, and Fastify takes what is no `Error` for a result. */
export function toError(thrown: unknown): Error {
  if (thrown instanceof Error) return thrown;
  const { statusCode, status, message } = isMap(thrown) ? thrown : ({} as Record<string, unknown>);
  const text = typeof thrown === 'object' && typeof message !== 'string' ? 'A value was thrown.' : messageOf(thrown);
  return Object.assign(new Error(text, { cause: thrown }), { statusCode: statusCode ?? status });
}

/** The error status that an error asks for, as Fastify and Express errors do. */
export function statusOf(error: Error): number | undefined {
  const { statusCode, status } = error as { statusCode?: number; status?: number };
  return [statusCode, status].find((each) => Number.isInteger(each) && each! >= 400 && each! <= 599);
}

/**
 * Whether the message is meant for the client: if the error says so, as `HttpError` and http-errors do, or for a 4xx of
 * a validation or a plugin. A plugin's error that the app passes on is known by its code; Fastify's own stay private.
 */
export function isPublic(error: Error, status: number, isFromPlugin: boolean): boolean {
  const { expose, code, validationContext } = error as {
    expose?: unknown;
    code?: unknown;
    validationContext?: unknown;
  };
  if (typeof expose === 'boolean') return expose;
  if (status >= 500) return false;
  if (validationContext !== undefined) return true;
  return typeof code === 'string' && code.startsWith('FST_') ? !code.startsWith('FST_ERR_') : isFromPlugin;
}

/** How much an error page says besides the status. */
export type Detail = 'nothing' | 'message' | 'stack';

function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

function describe(error: Error): string {
  const chain = new Set<Error>();
  for (let each: unknown = error; each instanceof Error && !chain.has(each); each = each.cause) chain.add(each);
  return [...chain].map((each) => each.stack ?? each.message).join('\nCaused by: ');
}

/** HTML for a browser, JSON for others. */
export function errorPage(
  error: Error,
  status: number,
  accept = '',
  detail: Detail = 'nothing',
): { type: string; body: string } {
  const details: Record<string, string> =
    detail !== 'nothing'
      ? concealAll({
          message: messageOf(error),
          ...(detail === 'stack' && status >= 500 && { stack: describe(error) }),
        })
      : {};
  if (!accept.includes('text/html')) {
    const json = JSON.stringify({ statusCode: status, error: statusText(status), ...details });
    // Escaped so that it stays harmless where something takes it for HTML.
    const body = json.replace(/[<>&]/g, (sign) => `\\u00${sign.charCodeAt(0).toString(16)}`);
    return { type: 'application/json; charset=utf-8', body };
  }
  const title = escapeHtml(`${status} ${statusText(status)}`);
  const body = [
    '<!doctype html><html lang="en"><meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width"><meta name="color-scheme" content="light dark">',
    `<title>${title}</title><h1>${title}</h1>`,
    ...Object.values(details).map((text) => `<pre>${escapeHtml(text)}</pre>`),
    '</html>\n',
  ];
  return { type: 'text/html; charset=utf-8', body: body.join('\n') };
}

export function sendErrorPage(reply: FastifyReply, error: Error, status: number, detail: Detail): void {
  const { type, body } = errorPage(error, status, reply.request.headers.accept, detail);
  const { headers } = error as { headers?: Record<string, string> };
  if (statusOf(error) !== undefined && isMap(headers)) reply.headers(headers);
  reply.code(status).type(type).send(body);
}
