import type { Container } from '../../kernel/index.js';
import { IpsRequestMatcher } from './matchers/ips-matcher.js';
import type { AbstractRequestParser } from './parsing/abstract-request-parser.js';
import type { Settings } from './settings.js';
import { listOf, reasonOf } from './values.js';

/** What checks the requests of one routing key. */
export interface Endpoint {
  parser: AbstractRequestParser;
  secrets: readonly string[];
  clients: IpsRequestMatcher | undefined;
}

function parserOf(container: Container, key: string, { routing, fault }: Settings): AbstractRequestParser {
  const { service } = routing[key]!;
  const exists = container.has(service);
  if (exists && ['parse', 'doParse'].every((method) => container.hasMethod(service, method))) {
    return container.get(service);
  }
  const builtIn = container.describe().flatMap(({ id }) => (id.startsWith('webhook.parser.') ? id : []));
  const fix = `Name a service that extends AbstractRequestParser and has doParse(), such as ${builtIn.join(', ')}.`;
  throw fault(['routing', key, 'service'], `is "${service}", which is no ${exists ? 'parser' : 'service'}.`, fix);
}

function secretsOf(parser: AbstractRequestParser, key: string, { routing, fault }: Settings): readonly string[] {
  const secrets = listOf(routing[key]!.secret);
  const problemOf = (secret: unknown): string | undefined => {
    if (typeof secret !== 'string')
      return secret === null || secret === undefined ? 'is empty' : 'must be text; put a number in quotes';
    return secret.trim() === '' ? 'is empty' : parser.checkSecret?.(secret);
  };
  const problem = secrets.length === 0 ? 'is empty' : secrets.map(problemOf).find(Boolean);
  // A secret that is read from a file ends with that file's line break.
  if (problem === undefined) return secrets.map((secret) => secret.replace(/\r?\n$/, ''));
  const fix = 'Give it the secret that the provider has. If it comes from %env(…)%, check that variable.';
  throw fault(['routing', key, 'secret'], `${problem}.`, fix);
}

function clientsOf(key: string, { routing, fault }: Settings): IpsRequestMatcher | undefined {
  const { ips } = routing[key]!;
  try {
    return ips === undefined ? undefined : new IpsRequestMatcher(ips);
  } catch (error) {
    const [problem] = reasonOf(error).split('\n');
    throw fault(['routing', key, 'ips'], `is wrong: ${problem}`, 'List addresses, or ranges such as 192.0.2.0/24.');
  }
}

/** The endpoint of each routing key. Fails on whatever can be known to be wrong before a request comes. */
export function readEndpoints(container: Container, settings: Settings): Map<string, Endpoint> {
  const entries = Object.keys(settings.routing).map((key): [string, Endpoint] => {
    const parser = parserOf(container, key, settings);
    return [key, { parser, secrets: secretsOf(parser, key, settings), clients: clientsOf(key, settings) }];
  });
  return new Map(entries);
}
