import type { RequestListener, Server } from 'node:http';
import type { Readable } from 'node:stream';

/** A `Request`, as Node's HTTP server wants it. */
export interface Call {
  method: string;
  /** With the query. */
  path: string;
  headers: Record<string, string>;
  /** The `Request`'s own body stays unread for as long as this does. */
  body: Readable | undefined;
  /** What the server learns of the client's socket. */
  socket: { encrypted: boolean; remoteAddress: string };
  signal: AbortSignal;
}

export interface Answer {
  status: number;
  headers: Record<string, string | string[] | number | undefined>;
  body: Readable;
}

/** Carries a call to a server or a listener within this process, and opens no socket. */
export type Transport = (call: Call, receiver: Server | RequestListener) => Promise<Answer>;
