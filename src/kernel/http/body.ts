import type { IncomingMessage } from 'node:http';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { Route } from '../../index.js';
import { exchangeOf } from './exchange.js';
import { HttpError } from './http-error.js';

type Done = (error: Error | null, body?: unknown) => void;
type TextParser = (request: FastifyRequest, text: string, done: Done) => void;
type RouteOf = (request: FastifyRequest) => Route | undefined;
type Parser = (request: FastifyRequest, bytes: Buffer, done: Done) => void;

/** What Express's body parsers leave on a request. `rawBody` is the usual name for bytes kept by `verify`. */
type ParsedByHost = IncomingMessage & { body?: unknown; rawBody?: unknown };

// Early versions of Fastify 5 match the header as it was sent.
const JSON_TYPE = /^application\/(?:[^;]+\+)?json\s*(?:;|$)/i;
const FORM_TYPE = /^application\/x-www-form-urlencoded\s*(?:;|$)/i;
const TEXT_TYPE = /^text\/plain\s*(?:;|$)/i;

/** Requests whose bytes a host app has read and not kept. */
const spent = new WeakSet<IncomingMessage>();

function addParser(app: FastifyInstance, type: RegExp | string, parse: Parser): void {
  app.addContentTypeParser(type, { parseAs: 'buffer' }, (request, bytes: Buffer, done) => {
    if (spent.has(request.raw)) return done(null, (request.raw as ParsedByHost).body);
    exchangeOf(request).rawBody = bytes;
    parse(request, bytes, done);
  });
}

function textParser(parse: TextParser): Parser {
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

/** Refuses keys that could reach a prototype, or removes them if the route says so. */
function jsonParser(app: FastifyInstance, routeOf: RouteOf): TextParser {
  const [strict, lenient] = [app.getDefaultJsonParser('error', 'error'), app.getDefaultJsonParser('remove', 'remove')];
  return (request, text, done) => {
    let outcome: Parameters<Done> = [null];
    const keep: Done = (...result) => void (outcome = result);
    void strict(request, text, keep);
    if (outcome[0] !== null && routeOf(request)?.options.proto_keys === 'remove') void lenient(request, text, keep);
    done(...outcome);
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
export function addBodyParsers(app: FastifyInstance, routeOf: RouteOf): void {
  const { parse: parseForm } = process.getBuiltinModule('node:querystring');
  const parsers: [RegExp, TextParser][] = [
    [JSON_TYPE, jsonParser(app, routeOf)],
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
