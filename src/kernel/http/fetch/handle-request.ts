import type { IncomingMessage, RequestListener, Server } from 'node:http';
import { Readable } from 'node:stream';
import { BundlebootError } from '../../../support/errors/bundleboot-error.js';
import type { BaseUrl } from '../base-url.js';
import type { HttpServer } from '../http-server.js';
import { connectInMemory } from './connect-in-memory.js';
import type { Answer, Call } from './transport.js';

const BODILESS = new Set([204, 205, 304]);
const OF_THE_CONNECTION = new Set(['connection', 'keep-alive', 'transfer-encoding']);

/** Touches the request's body at the first read, and not before. */
function lazyBodyOf(request: Request): Readable | undefined {
  if (request.body === null) return undefined;
  if (request.bodyUsed) {
    const fix = 'Call the kernel before anything reads the body, or give it request.clone() first.';
    throw new BundlebootError('INVALID_ARGUMENT', "The request's body has been read already.", { fix });
  }
  async function* read(): AsyncGenerator<Uint8Array> {
    yield* request.body!;
  }
  return Readable.from(read(), { objectMode: false });
}

function toCall(request: Request, url: URL, path: string, signal = request.signal): Call {
  const body = lazyBodyOf(request);
  const framing = body !== undefined && !request.headers.has('content-length') && { 'transfer-encoding': 'chunked' };
  const headers = { ...Object.fromEntries(request.headers), ...framing, host: url.host };
  // No address is claimed: a request from anywhere must not pass for one from this machine.
  const socket = { encrypted: url.protocol === 'https:', remoteAddress: '0.0.0.0' };
  return { method: request.method, path: path + url.search, headers, body, socket, signal };
}

function toResponse({ status, headers: all, body }: Answer, method: string): Response {
  const headers = Object.entries(all)
    .filter(([name]) => !OF_THE_CONNECTION.has(name))
    .flatMap(([name, values = []]) => [values].flat().map((value): [string, string] => [name, String(value)]));
  if (method !== 'HEAD' && !BODILESS.has(status)) return new Response(Readable.toWeb(body), { status, headers });
  body.resume();
  return new Response(null, { status, headers });
}

async function exchange(call: Call, receiver: Server | RequestListener): Promise<Response> {
  const isNode = process.versions.bun === undefined && process.versions.deno === undefined;
  const transport = isNode ? connectInMemory : (await import('./inject.js')).inject;
  return toResponse(await transport(call, receiver), call.method);
}

/** Answers a `Request` without a socket. */
export function handleRequest(server: Server, request: Request): Promise<Response> {
  const url = new URL(request.url);
  return exchange(toCall(request, url, url.pathname), server);
}

/** As it stands in a URL, without a trailing slash. */
function encodePrefix(prefix: unknown): string {
  if (typeof prefix === 'string' && /^(?:\/[^?#]*)?$/.test(prefix)) {
    return new URL(`http://localhost${prefix}`).pathname.replace(/\/+$/, '');
  }
  const fix = 'Write a path that starts with a slash, as in { prefix: "/blog" }.';
  throw new BundlebootError('INVALID_ARGUMENT', `${JSON.stringify(prefix)} is no prefix.`, { fix });
}

/** The same for a host's request. It gives `undefined`, with the body unread, if no route under `prefix` takes that. */
export async function tryHandleRequest(
  ready: () => Promise<{ http: HttpServer; base: BaseUrl }>,
  request: Request,
  givenPrefix: unknown = '',
): Promise<Response | undefined> {
  const [url, prefix] = [new URL(request.url), encodePrefix(givenPrefix)];
  if (!`${url.pathname}/`.startsWith(`${prefix}/`)) return undefined;
  const path = url.pathname.slice(prefix.length) || '/';
  const { http, base } = await ready();
  const headers = Object.fromEntries(request.headers);
  if (!http.mayServe(request.method, path, { headers } as IncomingMessage)) return undefined;

  const handedBack = new AbortController();
  const serve: RequestListener = (raw, response) => {
    Object.assign(raw, { originalUrl: url.pathname + url.search });
    base.under(prefix, () => http.serveGuest(raw, response, () => handedBack.abort()));
  };
  try {
    return await exchange(toCall(request, url, path, AbortSignal.any([request.signal, handedBack.signal])), serve);
  } catch (error) {
    if (handedBack.signal.aborted) return undefined;
    throw error;
  }
}
