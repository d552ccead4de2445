import type { ServerResponse } from 'node:http';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { codeOf, messageOf } from '../../support/errors/thrown.js';
import { getOwn } from '../../support/files/json-value.js';
import { chooseEnvironment } from '../../autoloader/project/environment.js';
import { Job } from './job.js';
import type { JobRequest, Problem, Reports } from './protocol.js';
import { createRedactor } from './redact.js';
import { reportActions } from './reports/actions.js';
import { reportApp } from './reports/app.js';
import { reportBundles } from './reports/bundles.js';
import { checkListed, reportCatalog } from './reports/catalog.js';
import { reportConfig } from './reports/config.js';
import { reportMatch } from './reports/match.js';
import { reportRoutes } from './reports/routes.js';
import { sendJson } from './respond.js';
import type { Site } from './site.js';

type Reporter<Report> = (site: Site, query: URLSearchParams) => Promise<Report>;

/** Each reads only what its view shows, so a fault elsewhere leaves it working. */
const REPORTERS: { [Name in keyof Reports]: Reporter<Reports[Name]> } = {
  app: reportApp,
  bundles: reportBundles,
  config: reportConfig,
  routes: reportRoutes,
  match: reportMatch,
  actions: reportActions,
  catalog: reportCatalog,
};

/** Answers the page's requests, once the guard has let them in. */
export class Api {
  readonly #site: Site;
  #job: Job | undefined;

  constructor(site: Site) {
    this.#site = site;
  }

  get isBusy(): boolean {
    return this.#job?.isRunning ?? false;
  }

  /** `route` is the method and the path after the token, as in `GET api/config`. */
  async answer(route: string, query: URLSearchParams, response: ServerResponse): Promise<void> {
    const site = { ...this.#site };
    try {
      site.environment = chooseEnvironment(query.get('env') ?? site.environment);
      const reporter = getOwn<Reporter<unknown>>(REPORTERS, route.replace(/^GET api\//, ''));
      if (reporter !== undefined) sendJson(response, 200, await reporter(site, query));
      else if (route === 'GET api/job') this.#stream(this.isBusy ? this.#job : undefined, response);
      else if (route === 'POST api/add') await this.#start(site, 'add', query, response);
      else if (route === 'POST api/remove') await this.#start(site, 'remove', query, response);
      else sendJson(response, 404, { message: 'There is nothing at this address.' } satisfies Problem);
    } catch (error) {
      const problem: Problem = { code: codeOf(error), message: (await createRedactor(site))(messageOf(error)) };
      sendJson(response, error instanceof BundlebootError ? 422 : 500, problem);
    }
  }

  async #start(
    site: Site,
    command: JobRequest['command'],
    query: URLSearchParams,
    response: ServerResponse,
  ): Promise<void> {
    const request = { command, package: query.get('package') ?? '' };
    await checkListed(site, request.package);
    if (this.isBusy) {
      return sendJson(response, 409, { message: 'Another install or removal is still running.' } satisfies Problem);
    }
    this.#job = new Job(site, request);
    this.#stream(this.#job, response);
  }

  #stream(job: Job | undefined, response: ServerResponse): void {
    response.writeHead(200, { 'content-type': 'application/x-ndjson; charset=utf-8' });
    if (job === undefined) return void response.end();
    const stop = job.follow((event) => {
      response.write(`${JSON.stringify(event)}\n`);
      if (event.type === 'end') response.end();
    });
    response.on('close', stop);
  }
}
