import type { KernelRequest } from '../../../kernel/index.js';
import { parseJson, rawBodyOf } from '../parsing/read-request.js';
import { listOf, textOf } from '../values.js';
import type { RequestMatcher } from './request-matcher.js';

/** Text must be equal; a regular expression must be found. */
type Pattern = string | RegExp;

function fits(text: string | undefined, pattern: Pattern): boolean {
  // Unlike test(), search() keeps no position in a global expression.
  return text !== undefined && (typeof pattern === 'string' ? text === pattern : text.search(pattern) >= 0);
}

export function decodedPathOf({ url }: KernelRequest): string {
  const path = url.split('?')[0]!;
  try {
    return decodeURI(path);
  } catch {
    return path;
  }
}

/** Holds for one of these HTTP methods. */
export class MethodRequestMatcher implements RequestMatcher {
  readonly #methods: string[];

  constructor(methods: string | readonly string[]) {
    this.#methods = listOf(methods).map((method) => method.toUpperCase());
  }

  matches(request: KernelRequest): boolean {
    return this.#methods.includes(request.method);
  }
}

/** Holds for this host name, in any letter case, or for one that the expression finds in lower case. */
export class HostRequestMatcher implements RequestMatcher {
  readonly #host: Pattern;

  constructor(host: string | RegExp) {
    this.#host = typeof host === 'string' ? host.toLowerCase() : host;
  }

  matches(request: KernelRequest): boolean {
    return fits(request.hostname.toLowerCase(), this.#host);
  }
}

/** Holds for this decoded path, or for one that the expression finds. */
export class PathRequestMatcher implements RequestMatcher {
  readonly #path: Pattern;

  constructor(path: string | RegExp) {
    this.#path = path;
  }

  matches(request: KernelRequest): boolean {
    return fits(decodedPathOf(request), this.#path);
  }
}

/** Holds if the client asked for one of these ports. */
export class PortRequestMatcher implements RequestMatcher {
  readonly #ports: readonly number[];

  constructor(ports: number | readonly number[]) {
    this.#ports = listOf(ports).map(Number);
  }

  matches(request: KernelRequest): boolean {
    const written = /:(\d+)$/.exec(request.host)?.[1];
    return this.#ports.includes(Number(written ?? (request.protocol.toLowerCase() === 'https' ? 443 : 80)));
  }
}

/** Holds for `http` or `https`. */
export class SchemeRequestMatcher implements RequestMatcher {
  readonly #schemes: string[];

  constructor(schemes: string | readonly string[]) {
    this.#schemes = listOf(schemes).map((scheme) => scheme.toLowerCase());
  }

  matches(request: KernelRequest): boolean {
    return this.#schemes.includes(request.protocol.toLowerCase());
  }
}

/** Holds if the body is JSON, whatever its content type says. */
export class IsJsonRequestMatcher implements RequestMatcher {
  matches(request: KernelRequest): boolean {
    return parseJson(rawBodyOf(request)) !== undefined;
  }
}

/** Holds if each of these `request.attributes` is the text, or has what the expression finds. */
export class AttributesRequestMatcher implements RequestMatcher {
  readonly #patterns: [string, Pattern][];

  constructor(attributes: Record<string, string | RegExp>) {
    this.#patterns = Object.entries(attributes);
  }

  matches({ attributes }: KernelRequest): boolean {
    return this.#patterns.every(([name, pattern]) => fits(textOf(attributes[name]), pattern));
  }
}
