import type { Ajv, ErrorObject } from 'ajv';
import { didYouMean } from '../../support/errors/suggest.js';
import { keysOfPointer } from '../../support/files/json-value.js';
import type { Fault, Verdict } from './standard-faults.js';

const OPTIONS = {
  useDefaults: true,
  allErrors: true,
  verbose: true,
  strict: false,
  validateFormats: false,
  // Compiling the meta-schema takes longer than all the rest, and compiling a schema finds its faults too.
  validateSchema: false,
  addUsedSchema: false,
};

const compilers = new Map<boolean, Promise<Pick<Ajv, 'compile'>>>();

async function makeCompiler(modern: boolean): Promise<Pick<Ajv, 'compile'>> {
  return modern ? new (await import('ajv/dist/2020.js')).Ajv2020(OPTIONS) : new (await import('ajv')).Ajv(OPTIONS);
}

/** Values stay out of it: they may be secrets from the environment. */
function explain(error: ErrorObject): Fault {
  const path = keysOfPointer(error.instancePath);
  const params = error.params as Record<string, string | undefined> & { allowedValues?: unknown[] };
  const unknown = params.additionalProperty ?? params.unevaluatedProperty;
  let problem = `${error.message}.`;
  if (unknown !== undefined) {
    path.push(unknown);
    problem = `is an unknown key.${didYouMean(unknown, Object.keys((error.parentSchema?.properties ?? {}) as object))}`;
  } else if (error.keyword === 'required') {
    path.push(params.missingProperty!);
    problem = 'is missing.';
  } else if (params.allowedValues !== undefined) {
    problem = `must be one of ${params.allowedValues.map((value) => JSON.stringify(value)).join(', ')}.`;
  }
  return { path, problem };
}

/** Fills the defaults into `section`. Throws if the schema is none. */
export async function judgeByJsonSchema(schema: object, section: unknown): Promise<Verdict> {
  const modern = /2019-09|2020-12/.test(String((schema as { $schema?: unknown }).$schema));
  if (!compilers.has(modern)) compilers.set(modern, makeCompiler(modern));
  const validate = (await compilers.get(modern)!).compile(schema);
  return { value: section, faults: validate(section) ? [] : validate.errors!.map(explain) };
}
