import { BundlebootError } from '../../../support/errors/bundleboot-error.js';
import { messageOf } from '../../../support/errors/thrown.js';
import { formatMebibytes } from '../../../support/files/limits.js';
import { MAX_CATALOG_BYTES } from './catalog.js';

/** Leaves the command time to start and to answer within ten seconds. */
const TIME_LIMIT = 8000;
const MAX_REDIRECTS = 5;
const REDIRECTS = new Set([301, 302, 303, 307, 308]);

/** Credentials and the query, which may hold a token, stay out of messages. */
export function describeUrl({ protocol, host, pathname }: URL): string {
  return `${protocol}//${host}${pathname}`;
}

const isLoopback = ({ hostname }: URL): boolean => /^(?:localhost|127(?:\.\d+){3}|\[::1\])$/.test(hostname);

/** Once a catalog is asked for over HTTPS, no redirect leads back to plain HTTP. */
export function isAllowedUrl(url: URL, from?: URL): boolean {
  return url.protocol === 'https:' || (url.protocol === 'http:' && isLoopback(url) && from?.protocol !== 'https:');
}

function unavailable(url: URL, problem: string, cause?: unknown): BundlebootError {
  const fix = 'Check the "catalog" setting in package.json, and that the server is in reach.';
  return new BundlebootError('CATALOG_UNAVAILABLE', `The catalog ${describeUrl(url)} ${problem}.`, { fix, cause });
}

/** A user and a password in the URL become basic authentication, which `fetch` does not do by itself. */
function request(url: URL, signal: AbortSignal): Promise<Response> {
  const headers: Record<string, string> = { accept: 'application/json, */*;q=0.1' };
  if (url.username !== '' || url.password !== '') {
    headers.authorization = `Basic ${Buffer.from(decodeURIComponent(`${url.username}:${url.password}`)).toString('base64')}`;
  }
  return fetch(describeUrl(url) + url.search, { headers, signal, redirect: 'manual' });
}

async function readBody(response: Response, url: URL): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
    chunks.push(chunk);
    if ((size += chunk.length) <= MAX_CATALOG_BYTES) continue;
    const problem = `The catalog is over the limit of ${formatMebibytes(MAX_CATALOG_BYTES)}.`;
    throw new BundlebootError('LIMIT_EXCEEDED', problem, { file: describeUrl(url), fix: 'Shorten it.' });
  }
  const bytes = Buffer.concat(chunks);
  if (/^\s*</.test(bytes.toString('utf8', 0, 200)) && response.headers.get('content-type')?.includes('html')) {
    throw unavailable(url, 'is a web page, perhaps one to sign in, and not the JSON file itself');
  }
  return bytes;
}

async function follow(start: URL, signal: AbortSignal): Promise<Buffer> {
  for (let url = start, from: URL | undefined, hops = 0; hops <= MAX_REDIRECTS; hops++) {
    if (!isAllowedUrl(url, from)) {
      const problem = `The catalog ${from === undefined ? 'is at' : 'redirects to'} ${describeUrl(url)}, which is not HTTPS.`;
      const fix = 'Use an https:// URL or a file. Plain HTTP is for localhost only.';
      throw new BundlebootError(from === undefined ? 'INVALID_SETTINGS' : 'CATALOG_UNAVAILABLE', problem, { fix });
    }
    const response = await request(url, signal);
    if (response.ok) return readBody(response, start);
    const location = response.headers.get('location');
    if (!REDIRECTS.has(response.status) || location === null) {
      throw unavailable(start, `answers with status ${response.status}`);
    }
    [from, url] = [url, new URL(location, url)];
  }
  throw unavailable(start, `redirects more than ${MAX_REDIRECTS} times`);
}

/** One time limit covers the connection, all redirects and the body. */
export async function fetchCatalog(url: URL, timeLimit = TIME_LIMIT): Promise<Buffer> {
  const controller = new AbortController();
  const timer = setTimeout(() => controller.abort(), timeLimit);
  try {
    return await follow(url, controller.signal);
  } catch (error) {
    if (error instanceof BundlebootError) throw error;
    if (controller.signal.aborted) throw unavailable(url, `did not arrive within ${timeLimit / 1000} seconds`);
    throw unavailable(url, `cannot be fetched: ${messageOf((error as Error).cause ?? error)}`, error);
  } finally {
    clearTimeout(timer);
    // Closes the connections of answers that were not read.
    controller.abort();
  }
}
