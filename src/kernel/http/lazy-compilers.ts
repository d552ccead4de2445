import type { FastifyInstance, FastifyServerOptions } from 'fastify';
import { keyOf } from './fastify-internals.js';

type Fastify = (options: FastifyServerOptions) => FastifyInstance;
type Compilers = Record<'buildValidator' | 'buildSerializer', (...args: unknown[]) => unknown>;

interface SchemaController {
  compilersFactory?: Compilers;
  opts?: object;
}

function schemaControllerOf(app: FastifyInstance): SchemaController | undefined {
  const key = keyOf(app, 'schemaController');
  return key && (Reflect.get(app, key) as SchemaController);
}

/**
 * Makes a Fastify that loads its schema compilers, a third of its start-up time, only once a route has a schema. They
 * are then borrowed from a plain instance. That takes a look inside, so a Fastify that differs there is made as usual.
 */
export function withLazyCompilers(fastify: Fastify, options: FastifyServerOptions): FastifyInstance {
  let real: Compilers | undefined;
  const borrow = (): Compilers => (real ??= schemaControllerOf(fastify({}))!.compilersFactory!);
  const compilersFactory: Compilers = {
    buildValidator: (...args) => borrow().buildValidator(...args),
    buildSerializer: (...args) => borrow().buildSerializer(...args),
  };
  const app = fastify({ ...options, schemaController: { compilersFactory: compilersFactory as never } });
  const controller = schemaControllerOf(app);
  if (controller?.compilersFactory?.buildValidator !== compilersFactory.buildValidator) return fastify(options);
  // They are Fastify's own compilers: for foreign ones, it would not put the names in a header schema in lower case.
  for (const holder of [controller, controller.opts ?? {}]) {
    Object.assign(holder, { isCustomValidatorCompiler: false, isCustomSerializerCompiler: false });
  }
  return app;
}
