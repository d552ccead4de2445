import type { FastifyReply, FastifyRequest } from 'fastify';
import { toError } from '../error-page.js';
import { forgetRateLimit, switchContext, type RouteContext } from '../fastify-internals.js';
import { HttpError } from '../http-error.js';

/** A route's options after the plugins have added to them. */
export type FinalOptions = Record<string, unknown> & { bodyLimit?: number; config?: { rateLimit?: unknown } };

type Validator = ((data: unknown, context?: object) => unknown) & { errors?: unknown; schemaEnv?: unknown };

type Outcome = { then?: unknown; error?: unknown; value?: unknown };

const PARTS = { params: 'params', body: 'body', querystring: 'query', headers: 'headers' } as const;

const hooksOf = (options: object | undefined, name: string): unknown[] =>
  [(options as Record<string, unknown> | undefined)?.[name] ?? []].flat();

/** As in Fastify, a hook goes on by its promise or by `done`, and one that answers does neither. */
function call(hook: unknown, { server }: RouteContext, args: unknown[]): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const done = (error?: unknown): void => (error ? reject(toError(error)) : resolve(undefined));
    const result = Reflect.apply(hook as () => unknown, server, [...args, done]) as PromiseLike<unknown> | undefined;
    if (typeof result?.then === 'function') result.then(() => resolve(undefined), reject);
  });
}

/** What is wrong with one part of the request, if anything. A validator may also replace the part. */
async function faultsIn(request: FastifyRequest, part: keyof typeof PARTS): Promise<unknown> {
  const key = PARTS[part];
  const compiled = request.getValidationFunction(part) as Validator | Record<string, Validator> | undefined;
  const type = request.headers['content-type']?.split(';')[0]!.trim().toLowerCase() ?? '';
  const validate =
    typeof compiled === 'object' ? (Object.hasOwn(compiled, type) ? compiled[type] : undefined) : compiled;
  if (validate === undefined) return undefined;
  const parent = validate.schemaEnv ? { parentData: request, parentDataProperty: key } : undefined;
  const result = validate(request[key] ?? null, parent) as Outcome | boolean;
  if (result === false) return validate.errors ?? [];
  if (typeof result !== 'object' || result === null) return undefined;
  if (typeof result.then === 'function') {
    return Promise.resolve<unknown>(result).then(
      (passed) => (passed === false ? (validate.errors ?? []) : undefined),
      toError,
    );
  }
  if (!result.error && 'value' in result) Object.assign(request, { [key]: result.value });
  return result.error || undefined;
}

async function validate(request: FastifyRequest, context: RouteContext): Promise<void> {
  for (const part of Object.keys(PARTS) as (keyof typeof PARTS)[]) {
    const faults = await faultsIn(request, part);
    if (faults === undefined) continue;
    const error: Error & { statusCode?: number; code?: string } =
      faults instanceof Error
        ? faults
        : Object.assign(context.schemaErrorFormatter(faults, part), { validation: faults });
    Object.assign(error, {
      statusCode: error.statusCode ?? 400,
      code: error.code ?? 'FST_ERR_VALIDATION',
      validationContext: part,
    });
    if (!context.attachValidation) throw error;
    return void Object.assign(request, { validationError: error });
  }
}

/**
 * Takes a request into its route after Fastify has taken it through another: a wildcard that handed it on, or the
 * fallback, where a condition waited for the body. The hooks for all routes have run, so only the route's own are left.
 */
export async function enterLate(
  reply: FastifyReply,
  route: { context: RouteContext; options: FinalOptions; declared: object | undefined },
  passed: object | undefined,
): Promise<void> {
  const { request } = reply;
  const { context, options, declared } = route;
  const run = async (name: string, ...more: unknown[]): Promise<void> => {
    // The body is read, so a plugin has nothing left to do to it.
    const own = hooksOf(name === 'preParsing' ? declared : options, name);
    for (const hook of own.filter((each) => !hooksOf(passed, name).includes(each))) {
      if (!reply.sent) await call(hook, context, [request, reply, ...more]);
    }
  };
  switchContext(request, context);
  if (options.config?.rateLimit) forgetRateLimit(request);
  await run('onRequest');
  const bytes = (request as { rawBody?: Buffer }).rawBody;
  await run('preParsing', process.getBuiltinModule('node:stream').Readable.from(bytes?.length ? [bytes] : []));
  const length = bytes?.length ?? Number(request.headers['content-length']);
  if (!reply.sent && length > (options.bodyLimit ?? Infinity)) throw new HttpError(413);
  await run('preValidation');
  if (!reply.sent) await validate(request, context);
  await run('preHandler');
  if (reply.sent) return;
  // A plugin may have wrapped the handler, and answer in its place.
  const result: unknown = await context.handler(request, reply);
  if (result !== undefined && !reply.sent) reply.send(result);
}
