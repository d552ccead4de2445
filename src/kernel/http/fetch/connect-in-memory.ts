import { once } from 'node:events';
import { createServer, request as send, type IncomingMessage, type RequestListener, type Server } from 'node:http';
import { duplexPair, pipeline } from 'node:stream';
import type { Transport } from './transport.js';

/** A listener may hand the request back, so its body is sent only once the listener asks for it. */
function serverFor(listener: RequestListener, sendBody: () => void): Server {
  return createServer((request, response) => {
    const read = request._read.bind(request);
    request._read = (size) => {
      request._read = read;
      read(size);
      sendBody();
    };
    listener(request, response);
  });
}

/** Over a connection in memory, a request is parsed, limited and streamed like any other. For Node.js alone. */
export const connectInMemory: Transport = async ({ socket, body, headers, ...call }, receiver) => {
  const [near, far] = duplexPair();
  near.once('close', () => far.destroy());
  far.once('close', () => near.push(null));
  const outgoing = send({ ...call, createConnection: () => near, headers: { ...headers, connection: 'close' } });
  const answered = once(outgoing, 'response') as Promise<[IncomingMessage]>;
  // Once there is an answer, such as a 413, a failure to send the rest of the body is of no interest.
  outgoing.on('error', () => {});
  const sendBody = (): void => void (body && pipeline(body, outgoing, () => {}));
  const server = typeof receiver === 'function' ? serverFor(receiver, sendBody) : receiver;
  server.emit('connection', Object.assign(far, socket));
  if (body === undefined) outgoing.end();
  else if (server === receiver) sendBody();
  else outgoing.flushHeaders();
  const [message] = await answered;
  return { status: message.statusCode!, headers: message.headersDistinct, body: message };
};
