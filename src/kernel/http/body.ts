import type { IncomingMessage } from 'node:http';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { exchangeOf } from './exchange.js';
import { HttpError } from './http-error.js';

type Done = (error: Error | null, body?: unknown) => void;
type Parser = (request: FastifyRequest, bytes: Buffer, done: Done) => void;

/** What Express's body parsers leave on a request. `rawBody` is the usual name for bytes kept by `verify`. */
type ParsedByHost = IncomingMessage & { body?: unknown; rawBody?: unknown };

const JSON_TYPE = /^application\/(?:[^;]+\+)?json(?:;|$)/;
const FORM_TYPE = /^application\/x-www-form-urlencoded(?:;|$)/;
const TEXT_TYPE = /^text\/plain(?:;|$)/;

/** Requests whose bytes a host app has read and not kept. */
const spent = new WeakSet<IncomingMessage>();

function addParser(app: FastifyInstance, type: RegExp | string, parse: Parser): void {
  app.addContentTypeParser(type, { parseAs: 'buffer' }, (request, bytes: Buffer, done) => {
    if (spent.has(request.raw)) return done(null, (request.raw as ParsedByHost).body);
    exchangeOf(request).rawBody = bytes;
    parse(request, bytes, done);
  });
}

function textParser(parse: (request: FastifyRequest, text: string, done: Done) => void): Parser {
  return (request, bytes, done) => {
    const charset = /;\s*charset="?([\w-]+)/i.exec(request.headers['content-type'] ?? '')?.[1] ?? 'utf-8';
    let text: string;
    try {
      text = new TextDecoder(charset, { fatal: true }).decode(bytes);
    } catch (cause) {
      return done(new HttpError(400, `The body is not valid ${charset}.`, { cause }));
    }
    parse(request, text, done);
  };
}

/** Feeds Fastify what is left of a body that a host app has read already; it would wait for the stream for ever. */
function replay(raw: ParsedByHost): NodeJS.ReadableStream {
  const bytes = [raw.rawBody, raw.body].find((each) => Buffer.isBuffer(each));
  if (bytes === undefined) spent.add(raw);
  const stream = process.getBuiltinModule('node:stream').Readable.from(bytes === undefined ? [] : [bytes]);
  return Object.assign(stream, { receivedEncodedLength: Number(raw.headers['content-length']) || 0 });
}

/** Parses JSON, forms and text, and keeps the bytes. Types are patterns, so a plugin can still register its own. */
export function addBodyParsers(app: FastifyInstance): void {
  const { parse: parseForm } = process.getBuiltinModule('node:querystring');
  const parseJson = app.getDefaultJsonParser('error', 'error');
  const parsers: [RegExp, Parameters<typeof textParser>[0]][] = [
    [JSON_TYPE, (request, text, done) => void parseJson(request, text, done)],
    [FORM_TYPE, (_, text, done) => done(null, parseForm(text, '&', '=', { maxKeys: 0 }))],
    [TEXT_TYPE, (_, text, done) => done(null, text)],
  ];
  app.removeAllContentTypeParsers();
  for (const [type, parse] of parsers) addParser(app, type, textParser(parse));
  addParser(app, '*', (_, bytes, done) => done(null, bytes));
  app.addHook('preParsing', ({ raw }, _, payload, done) => {
    done(null, raw.readableEnded ? (replay(raw) as typeof payload) : payload);
  });
}
