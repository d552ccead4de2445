import { originOf, type MergedConfig } from '../../autoloader/host.js';
import type { PlannedBundle } from '../../index.js';
import { BundlebootError, formatPlace } from '../../support/errors/bundleboot-error.js';
import { messageOf } from '../../support/errors/thrown.js';
import { getOwn } from '../../support/files/json-value.js';
import { judgeByJsonSchema } from './json-schema-faults.js';
import { judgeByStandard, valueAt, type Verdict } from './standard-faults.js';
import type { StandardSchema } from './standard-schema.js';

const MAX_SHOWN = 10;

async function judge(section: unknown, schema: object, bundle: PlannedBundle, merged: MergedConfig): Promise<Verdict> {
  const isStandard = '~standard' in Object(schema);
  try {
    if (isStandard)
      return await judgeByStandard(schema as StandardSchema, section, getOwn(merged.values, bundle.configKey));
    // An older Zod, Joi or Yup schema would pass for a JSON Schema that allows everything.
    if (
      typeof schema === 'function' ||
      ['parse', 'validate'].some((name) => typeof Reflect.get(Object(schema) as object, name) === 'function')
    ) {
      throw new Error('it is a schema of a library, or of a version, that does not follow Standard Schema.');
    }
    return await judgeByJsonSchema(schema, section);
  } catch (cause) {
    const problem = `The configSchema of ${bundle.name} ${isStandard ? 'threw' : 'is no valid JSON Schema'}: ${messageOf(cause)}`;
    throw new BundlebootError('INVALID_CONFIG', problem, {
      package: bundle.package,
      fix: 'Correct the schema.',
      cause,
    });
  }
}

/** Checks a bundle's section against its schema. Returns it as the schema leaves it, with the defaults filled in. */
export async function checkSection(
  section: unknown,
  schema: object,
  bundle: PlannedBundle,
  merged: MergedConfig,
  isUnknown: (value: unknown) => boolean,
): Promise<unknown> {
  const { value, faults } = await judge(section, schema, bundle, merged);
  const certain = faults.filter(({ path }) => !isUnknown(valueAt(section, path)));
  const [first, ...others] = certain.slice(0, MAX_SHOWN).map(({ path: inside, problem }) => {
    const path = [bundle.configKey, ...inside];
    return { place: originOf(merged, path), text: `"${path.join('.')}" ${problem}` };
  });
  if (first === undefined) return value;
  const more = others.map(({ place, text }) => [formatPlace(place ?? {}), text].filter(Boolean).join(': '));
  const fix = `Give ${bundle.name} what its configSchema asks for, under "${bundle.configKey}:" in the config.`;
  const place = first.place ?? { package: bundle.package };
  throw new BundlebootError('INVALID_CONFIG', [first.text, ...more].join('\n'), { ...place, fix });
}
