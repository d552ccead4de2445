import type { Ajv, ErrorObject } from 'ajv';
import { originOf, type MergedConfig } from '../../autoloader/host.js';
import type { PlannedBundle } from '../../index.js';
import { BundlebootError, formatPlace } from '../../support/errors/bundleboot-error.js';
import { didYouMean } from '../../support/errors/suggest.js';
import { messageOf } from '../../support/errors/thrown.js';
import { keysOfPointer } from '../../support/files/json-value.js';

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
const MAX_SHOWN = 10;

const compilers = new Map<boolean, Promise<Pick<Ajv, 'compile'>>>();

async function makeCompiler(modern: boolean): Promise<Pick<Ajv, 'compile'>> {
  return modern ? new (await import('ajv/dist/2020.js')).Ajv2020(OPTIONS) : new (await import('ajv')).Ajv(OPTIONS);
}

/** Values stay out of it: they may be secrets from the environment. */
function explain(error: ErrorObject, section: string): { path: string[]; text: string } {
  const path = [section, ...keysOfPointer(error.instancePath)];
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
  return { path, text: `"${path.join('.')}" ${problem}` };
}

/** Checks a bundle's section against its schema, and fills in the defaults. */
export async function checkSection(
  value: unknown,
  schema: object,
  bundle: PlannedBundle,
  merged: MergedConfig,
): Promise<void> {
  const modern = /2019-09|2020-12/.test(String((schema as { $schema?: unknown }).$schema));
  if (!compilers.has(modern)) compilers.set(modern, makeCompiler(modern));
  const compiler = await compilers.get(modern)!;
  let validate;
  try {
    validate = compiler.compile(schema);
  } catch (cause) {
    const problem = `The configSchema of ${bundle.name} is no valid JSON Schema: ${messageOf(cause)}`;
    throw new BundlebootError('INVALID_CONFIG', problem, {
      package: bundle.package,
      fix: 'Correct the schema.',
      cause,
    });
  }
  if (validate(value)) return;
  const [first, ...others] = validate.errors!.slice(0, MAX_SHOWN).map((error) => explain(error, bundle.configKey));
  const more = others.map(({ path, text }) =>
    [formatPlace(originOf(merged, path) ?? {}), text].filter(Boolean).join(': '),
  );
  const fix = `Give ${bundle.name} what its configSchema asks for, under "${bundle.configKey}:" in the config.`;
  const place = originOf(merged, first!.path) ?? { package: bundle.package };
  throw new BundlebootError('INVALID_CONFIG', [first!.text, ...more].join('\n'), { ...place, fix });
}
