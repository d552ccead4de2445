import type { Readable } from 'node:stream';
import type { FastifyReply } from 'fastify';
import type { EventDispatcher } from '../events/event-dispatcher.js';
import { isResponse, ResponseEvent } from './kernel-events.js';

const BODILESS = new Set([204, 205, 304]);

const isNodeStream = (value: unknown): value is Readable => typeof (value as Readable | null)?.pipe === 'function';

function headersOf(reply: FastifyReply, own?: Headers): Headers {
  const headers = new Headers(own);
  for (const [name, values] of Object.entries(reply.getHeaders())) {
    if (values === undefined || (name !== 'set-cookie' && own?.has(name))) continue;
    for (const value of [values].flat()) headers.append(name, String(value));
  }
  return headers;
}

/** Always a new one: the headers of `Response.redirect()` and of `fetch()` cannot be changed. */
function toResponse(reply: FastifyReply, payload: unknown): Response {
  if (isResponse(payload)) {
    return new Response(payload.body, { status: payload.status, headers: headersOf(reply, payload.headers) });
  }
  const body = isNodeStream(payload) ? process.getBuiltinModule('node:stream').Readable.toWeb(payload) : payload;
  const status = reply.statusCode;
  return new Response(BODILESS.has(status) ? null : (body as string), { status, headers: headersOf(reply) });
}

/** Dispatches `kernel.response` on what Fastify is about to send, and returns what to send instead. */
export async function filterResponse(events: EventDispatcher, reply: FastifyReply, payload: unknown): Promise<unknown> {
  let original: Response | undefined;
  let names: string[] = [];
  const event = new ResponseEvent(reply, () => {
    original = toResponse(reply, payload);
    names = [...original.headers.keys()];
    return original;
  });
  await events.dispatch('kernel.response', event);
  const response = event.touched;
  if (response === undefined) return payload;

  // Fastify adds a Response's cookies to the reply's, so those that were copied would go out twice.
  const cookies = response.headers.getSetCookie();
  const isDropped = (name: string): boolean => response === original && !response.headers.has(name);
  const kept = [reply.getHeader('set-cookie') ?? []].flat().filter((cookie) => !cookies.includes(String(cookie)));
  for (const name of [...names.filter(isDropped), 'set-cookie']) reply.removeHeader(name);
  if (kept.length > 0 && !isDropped('set-cookie')) reply.header('set-cookie', kept);

  if (response !== original) {
    // The old body's length must not frame the new one.
    reply.removeHeader('content-length');
    const headers = new Headers(response.headers);
    headers.delete('content-length');
    return new Response(response.body, { status: response.status, headers });
  }
  if (typeof payload !== 'string' && !Buffer.isBuffer(payload)) return response;
  // Only headers changed, so the bytes go out as they are, with their length.
  for (const [name, value] of response.headers) reply.header(name, value);
  return payload;
}
