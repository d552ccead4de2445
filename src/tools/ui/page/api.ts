import type { JobEvent, JobRequest, Problem, Reports } from '../protocol.js';

type Query = Record<string, string>;

class Failure extends Error implements Problem {
  readonly code: string | undefined;

  constructor({ code, message }: Problem) {
    super(message);
    this.code = code;
  }
}

const SERVER_GONE = 'The server does not answer.\nFix: Run "bundleboot ui" again, and open the new address.';

export function toProblem(error: unknown): Problem {
  return error instanceof Failure ? error : { message: String(error) };
}

/** The path is relative, and so carries the token of the page's own address. */
async function request(path: string, query: Query, init?: RequestInit): Promise<Response> {
  const response = await fetch(`api/${path}?${new URLSearchParams(query)}`, init).catch(() => undefined);
  if (response === undefined) throw new Failure({ message: SERVER_GONE });
  if (response.ok) return response;
  throw new Failure(
    response.status === 403 ? { message: await response.text() } : ((await response.json()) as Problem),
  );
}

export async function read<Name extends keyof Reports>(name: Name, query: Query = {}): Promise<Reports[Name]> {
  return (await (await request(name, query)).json()) as Reports[Name];
}

/** Starts a job, or without one joins the job that is running, if any. */
export async function* jobEvents(job?: JobRequest & { env: string }): AsyncGenerator<JobEvent> {
  // Under "no-referrer" some browsers send "Origin: null", which the server refuses. "origin" leaves the token out.
  const post: RequestInit = { method: 'POST', referrerPolicy: 'origin' };
  const response = await (job
    ? request(job.command, { env: job.env, package: job.package }, post)
    : request('job', {}));
  const reader = response.body!.pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = ''; ;) {
    const { done, value } = await reader.read().catch(() => Promise.reject(new Failure({ message: SERVER_GONE })));
    if (done) return;
    const lines = (rest + value).split('\n');
    rest = lines.pop()!;
    for (const line of lines) yield JSON.parse(line) as JobEvent;
  }
}

/** For requests that overtake each other: each call gives a check that holds until the next call. */
export function turns(): () => () => boolean {
  let latest = 0;
  return () => {
    const mine = ++latest;
    return () => mine === latest;
  };
}
