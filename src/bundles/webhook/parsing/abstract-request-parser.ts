import type { KernelRequest } from '../../../kernel/index.js';
import type { RemoteEvent, RemoteEventClass } from '../events/remote-event.js';
import type { RequestMatcher } from '../matchers/request-matcher.js';
import { MethodRequestMatcher } from '../matchers/simple-matchers.js';
import { listOf } from '../values.js';
import { isRejection, RejectWebhookError } from './reject-webhook-error.js';

/** One event, several or none. */
export type ParseResult = RemoteEvent<unknown> | readonly RemoteEvent<unknown>[] | null | undefined;

/** Checks a provider's requests, and turns them into events. */
export abstract class AbstractRequestParser {
  /** The status of `reject()`, and for a request that the matcher or the IP list refuses. */
  readonly rejectStatus: number = 406;
  #matcher: RequestMatcher | undefined;

  /** What a request must look like to be parsed at all. By default, any POST. */
  protected getRequestMatcher(): RequestMatcher {
    return new MethodRequestMatcher('POST');
  }

  /** Checks the request against one secret. If it rejects, it is called again with the next. */
  protected abstract doParse(request: KernelRequest, secret: string): ParseResult | Promise<ParseResult>;

  /** Runs at boot for each secret. Returns what is wrong with it, if anything, without quoting it. */
  checkSecret?(secret: string): string | undefined;

  /** The app's own classes among the events. A worker needs them to give a queued event its class back. */
  getEventClasses(): readonly RemoteEventClass[] {
    return [];
  }

  /** The answer once the events are consumed or queued. By default, an empty 200. */
  createSuccessfulResponse?(request: KernelRequest): Response | Promise<Response>;

  /** Refuses the request. */
  protected reject(reason: string, status = this.rejectStatus): never {
    throw new RejectWebhookError(status, reason);
  }

  /** Runs at boot, so that a faulty matcher fails there. */
  async prepare(): Promise<void> {
    await (this.#matcher ??= this.getRequestMatcher()).prepare?.();
  }

  /** The events of a request that is genuine by one of the secrets. Any other fails with a `RejectWebhookError`. */
  async parse(request: KernelRequest, secrets: string | readonly string[]): Promise<readonly RemoteEvent<unknown>[]> {
    this.#matcher ??= this.getRequestMatcher();
    if (!(await this.#matcher.matches(request))) this.reject("The request does not fit the parser's request matcher.");
    const rejections: RejectWebhookError[] = [];
    for (const secret of listOf(secrets).filter(Boolean)) {
      try {
        return listOf((await this.doParse(request, secret)) ?? []);
      } catch (error) {
        if (!isRejection(error)) throw error;
        rejections.push(error);
      }
    }
    // Only the right secret gets as far as the real reason, and which one that is cannot be told from here.
    const reasons = new Set(rejections.map(({ message }) => message));
    if (reasons.size === 1) throw rejections[0]!;
    const statuses = rejections.map(({ statusCode }) => statusCode);
    const status = statuses.find((each) => each >= 500) ?? statuses[0];
    return this.reject([...reasons].join(' With another secret: ') || 'There is no secret.', status);
  }
}
