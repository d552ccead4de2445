import type { IncomingMessage } from 'node:http';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { Route } from '../../index.js';
import { codeOf } from '../../support/errors/thrown.js';
import { exchangeOf } from './exchange.js';
import { hasParserForAll } from './fastify-internals.js';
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

/** A parsed body as text again, for plugins' parsers. */
function rewrite({ body, headers }: ParsedByHost): string {
  if (typeof body === 'string' || body === undefined) return body ?? '';
  const isForm = FORM_TYPE.test(headers['content-type'] ?? '');
  return isForm ? process.getBuiltinModule('node:querystring').stringify(body as never) : JSON.stringify(body);
}

/** Feeds Fastify what is left of a body that a host app has read already; it would wait for the stream for ever. */
function replay(raw: ParsedByHost): NodeJS.ReadableStream {
  const bytes = [raw.rawBody, raw.body].find((each) => Buffer.isBuffer(each));
  if (bytes === undefined) spent.add(raw);
  const stream = process
    .getBuiltinModule('node:stream')
    .Readable.from([bytes ?? Buffer.from(rewrite(raw))], { objectMode: false });
  return Object.assign(stream, { receivedEncodedLength: Number(raw.headers['content-length']) || 0 });
}

export function replayReadBodies(app: FastifyInstance): void {
  app.addHook('preParsing', ({ raw }, _, payload, done) => {
    done(null, raw.readableEnded ? (replay(raw) as typeof payload) : payload);
  });
}

/** Parses JSON, forms and text for the routes of `scope`, and keeps the bytes. A parser that a plugin has added stays. */
export function addBodyParsers(scope: FastifyInstance, routeOf: RouteOf): void {
  const { parse: parseForm } = process.getBuiltinModule('node:querystring');
  const json = textParser(jsonParser(scope, routeOf));
  const plain = textParser((_, text, done) => done(null, text));
  const patterns: [RegExp, Parser][] = [
    [JSON_TYPE, json],
    [FORM_TYPE, textParser((_, text, done) => done(null, parseForm(text, '&', '=', { maxKeys: 0 })))],
    [TEXT_TYPE, plain],
  ];
  for (const [type, parse] of [
    ['application/json', json],
    ['text/plain', plain],
  ] as const) {
    try {
      // Fastify lets only its own parser be replaced.
      if (scope.hasContentTypeParser(type)) addParser(scope, type, parse);
    } catch (error) {
      if (codeOf(error) !== 'FST_ERR_CTP_ALREADY_PRESENT') throw error;
    }
  }
  // Patterns go before a plugin's parser for all types, and the parser for all types after a plugin's patterns.
  if (hasParserForAll(scope)) return patterns.forEach(([type, parse]) => addParser(scope, type, parse));
  addParser(scope, '*', (request, bytes, done) => {
    const parse = patterns.find(([type]) => type.test(request.headers['content-type'] ?? ''))?.[1];
    if (parse === undefined) done(null, bytes);
    else parse(request, bytes, done);
  });
}
