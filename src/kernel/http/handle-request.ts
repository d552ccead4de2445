import { once } from 'node:events';
import { request as send, type IncomingMessage, type Server } from 'node:http';
import { duplexPair, pipeline, Readable } from 'node:stream';

const BODILESS = new Set([204, 205, 304]);
const OF_THE_CONNECTION = new Set(['connection', 'keep-alive', 'transfer-encoding']);

function toResponse(message: IncomingMessage, method: string): Response {
  const status = message.statusCode!;
  const headers = Object.entries(message.headersDistinct)
    .filter(([name]) => !OF_THE_CONNECTION.has(name))
    .flatMap(([name, values = []]) => values.map((value): [string, string] => [name, value]));
  if (method !== 'HEAD' && !BODILESS.has(status)) return new Response(Readable.toWeb(message), { status, headers });
  message.resume();
  return new Response(null, { status, headers });
}

/** Answers a `Request` over a connection in memory, so that it is parsed, limited and streamed like any other. */
export async function handleRequest(server: Server, request: Request): Promise<Response> {
  const url = new URL(request.url);
  const [near, far] = duplexPair();
  near.once('close', () => far.destroy());
  far.once('close', () => near.push(null));
  // No address is claimed: a request from anywhere must not pass for one from this machine.
  server.emit('connection', Object.assign(far, { encrypted: url.protocol === 'https:', remoteAddress: '0.0.0.0' }));
  const framing = request.body !== null && !request.headers.has('content-length') && { 'transfer-encoding': 'chunked' };
  const outgoing = send({
    createConnection: () => near,
    method: request.method,
    path: url.pathname + url.search,
    headers: { ...Object.fromEntries(request.headers), ...framing, host: url.host, connection: 'close' },
    signal: request.signal,
  });
  const answered = once(outgoing, 'response') as Promise<[IncomingMessage]>;
  // Once there is an answer, such as a 413, a failure to send the rest of the body is of no interest.
  outgoing.on('error', () => {});
  if (request.body === null) outgoing.end();
  else pipeline(Readable.fromWeb(request.body), outgoing, () => {});
  return toResponse((await answered)[0], request.method);
}
