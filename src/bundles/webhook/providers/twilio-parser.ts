import { createHash, createHmac } from 'node:crypto';
import { parse, stringify } from 'node:querystring';
import type { KernelRequest, Router } from '../../../kernel/index.js';
import { withEnvelope, type RemoteEvent, type RemoteEventClass } from '../events/remote-event.js';
import type { RequestMatcher } from '../matchers/request-matcher.js';
import { MethodRequestMatcher } from '../matchers/simple-matchers.js';
import { AbstractRequestParser } from '../parsing/abstract-request-parser.js';
import type { PayloadConverter } from '../parsing/payload-converter.js';
import { isForm, parseJson, rawBodyOf, safeEqual } from '../parsing/read-request.js';
import { isFields, listOf } from '../values.js';

type Form = Record<string, string | readonly string[]>;

/** A value that a field has twice is signed once, so it counts once. */
function readForm(text: string): Form {
  const fields = Object.entries(parse(text, '&', '=', { maxKeys: 0 }) as Form);
  const unique = fields.map(([name, values]) => [name, [...new Set(listOf(values))]] as const);
  return Object.fromEntries(unique.map(([name, values]) => [name, values.length === 1 ? values[0]! : values]));
}

function signedText(form: Form): string {
  const names = Object.keys(form).sort();
  return names
    .flatMap((name) =>
      listOf(form[name]!)
        .toSorted()
        .map((value) => name + value),
    )
    .join('');
}

/** Twilio signs the URL with or without its port, and does not always escape the query as it sends it. */
function spellingsOf({ protocol, hostname, port, pathname }: URL, query: string): Set<string> {
  const hosts = [hostname, `${hostname}:${port || (protocol === 'https:' ? 443 : 80)}`];
  const queries = query ? [query, new URL(query, 'http://host').search, `?${stringify(parse(query.slice(1)))}`] : [''];
  // A spelling that drops a part of the query would leave that part unsigned.
  const meaning = (each: string): string => signedText(readForm(each.slice(1)));
  const faithful = queries.filter((each) => meaning(each) === meaning(query));
  return new Set(hosts.flatMap((host) => faithful.map((each) => `${protocol}//${host}${pathname}${each}`)));
}

export class TwilioParser extends AbstractRequestParser {
  static inject = ['webhook.converter.twilio', 'router'];
  override readonly rejectStatus = 403;
  readonly #converter: PayloadConverter;
  readonly #router: Router;

  constructor(converter: PayloadConverter, router: Router) {
    super();
    this.#converter = converter;
    this.#router = router;
  }

  override getEventClasses(): readonly RemoteEventClass[] {
    return this.#converter.getEventClasses?.() ?? [];
  }

  /** For an incoming message or call Twilio wants TwiML, and this one says to do nothing. */
  override createSuccessfulResponse(): Response {
    return new Response('<Response/>', { headers: { 'content-type': 'text/xml' } });
  }

  protected override getRequestMatcher(): RequestMatcher {
    return new MethodRequestMatcher(['POST', 'GET']);
  }

  protected doParse(request: KernelRequest, secret: string): RemoteEvent[] {
    const query = /\?.*/s.exec(request.url)?.[0] ?? '';
    const inQuery = readForm(query.slice(1));
    const body = request.method === 'GET' ? Buffer.alloc(0) : rawBodyOf(request);
    const hashed = inQuery.bodySHA256 !== undefined;
    if (hashed && !safeEqual(inQuery.bodySHA256, createHash('sha256').update(body).digest('hex'))) {
      this.reject('The body is not the one that bodySHA256 stands for.');
    }
    if (!hashed && body.length > 0 && !isForm(request)) this.reject('A body that is no form needs bodySHA256.');
    const json = hashed ? parseJson(body) : undefined;
    const form = json === undefined ? readForm(body.toString()) : {};
    this.#verify(request, secret, query, hashed ? '' : signedText(form));

    // The hash of a list changes with the other events in it.
    const own = Object.fromEntries(Object.entries(inQuery).filter(([name]) => name !== 'bodySHA256'));
    // Event Streams sends a list, whose events have ids of their own. The token stands for a request.
    const token = Array.isArray(json) ? undefined : request.headers['i-twilio-idempotency-token'];
    // A field of the body hides the query's of the same name, which must still tell two callbacks apart.
    const envelope = [token ?? [], Object.keys(own).length > 0 ? own : []].flat();
    return listOf(json === undefined ? form : json).map((each) =>
      isFields(each)
        ? withEnvelope(this.#converter.convert({ ...own, ...each }), envelope)
        : this.reject('An event is no map.'),
    );
  }

  #verify(request: KernelRequest, secret: string, query: string, fields: string): void {
    const { headers, attributes, params } = request;
    // The router knows the public URL: kernel.base_url, a trusted proxy's headers, the prefix of a host app.
    const address = this.#router.generate(String(attributes._route), params, { absolute: true, request });
    const url = new URL(address);
    const sha256 = /algorithm\s*=\s*HMAC_SHA256/i.test(String(headers['x-twilio-webhooks-signature-settings']));
    for (const spelling of spellingsOf(url, query)) {
      const expected = createHmac(sha256 ? 'sha256' : 'sha1', secret)
        .update(spelling + fields)
        .digest('base64');
      if (safeEqual(headers['x-twilio-signature'], expected)) return;
    }
    const hint = 'If Twilio has another URL, set kernel.base_url or kernel.trusted_proxies.';
    this.reject(`X-Twilio-Signature is missing or wrong for ${url.origin}${url.pathname}. ${hint}`);
  }
}
