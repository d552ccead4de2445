import { RouteMatcher, type MatchResult } from '../../../autoloader/routing/urls/matcher.js';
import type { MatchReport } from '../protocol.js';
import type { Site } from '../site.js';
import { readRoutes } from './routes.js';

const MALFORMED: MatchReport = { status: 400, summary: 'The URL is malformed.', params: [], caveats: [] };

function describeMatch(result: MatchResult, isBarePath: boolean): MatchReport {
  const nothing = { params: [], caveats: [] };
  if (result.kind === 'malformed') return MALFORMED;
  if (result.kind === 'not-found') return { ...nothing, status: 404, summary: 'No route matches.' };
  if (result.kind === 'method-not-allowed') {
    return { ...nothing, status: 405, summary: `The path matches, but only for ${result.allow.join(', ')}.` };
  }
  const { name, condition, host, schemes } = result.route;
  const caveats = [
    condition && `Only if its condition holds: ${condition}`,
    isBarePath && host !== '' ? `Only on the host ${host}; give a whole URL to test that.` : '',
    isBarePath && schemes.length > 0 ? `Only over ${schemes.join(' or ')}; give a whole URL to test that.` : '',
  ].filter(Boolean);
  if (result.kind === 'redirect') {
    const summary = `Redirects to ${result.path}${result.scheme ? ` over ${result.scheme}` : ''}, for ${name}.`;
    return { status: 301, summary, route: name, params: [], caveats };
  }
  const params = Object.entries(result.params).map(([key, value]): [string, string] => [key, JSON.stringify(value)]);
  return { status: 200, summary: name, route: name, params, caveats };
}

/** Asks the kernel's own matcher. The URL is only parsed, as a browser would before sending it: nothing is requested. */
export async function reportMatch(site: Site, query: URLSearchParams): Promise<MatchReport> {
  const typed = (query.get('url') ?? '').trim();
  const isBarePath = !/^https?:\/\//i.test(typed);
  const whole = isBarePath ? `http://localhost/${typed.replace(/^\//, '')}` : typed;
  if (!URL.canParse(whole)) return MALFORMED;
  const { pathname, hostname, protocol } = new URL(whole);
  const result = new RouteMatcher((await readRoutes(site)).routes).match({
    method: (query.get('method') ?? 'GET').toUpperCase(),
    path: pathname,
    ...(!isBarePath && { host: hostname, scheme: protocol.slice(0, -1) }),
  });
  return describeMatch(result, isBarePath);
}
