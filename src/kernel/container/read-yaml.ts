import { BundlebootError, type Place } from '../../support/errors/bundleboot-error.js';
import { originOf, type MergedConfig, type Parameters } from '../../autoloader/host.js';
import { isMap } from '../../support/files/json-value.js';
import { atPlace } from './at-place.js';
import { readDecoration } from './decorations.js';
import { assertKeys, invalidService, type ClassGlob, type Definition } from './definition.js';
import { OPTION_KEYS, readDefinition, readGlob, refuse, type Written } from './read-definition.js';
import { readText, Reference } from './reference.js';

/** Symfony's files have these. Here every service is public and lazy, so they change nothing. */
const IDLE_KEYS = ['public', 'lazy'];

/** The keys of `services` or `parameters`, by the package that set them; the app's are under `undefined`. */
export function keysByPackage(config: MergedConfig, section: string): Map<string | undefined, string[]> {
  const map = config.values[section] ?? {};
  if (!isMap(map)) {
    const details = { ...originOf(config, [section]), fix: 'Write one "name: …" for each, not a list.' };
    throw new BundlebootError('INVALID_CONFIG', `"${section}" is not a map.`, details);
  }
  const groups = new Map<string | undefined, string[]>();
  for (const key of Object.keys(map)) {
    const owner = originOf(config, [section, key])?.package;
    (groups.get(owner) ?? groups.set(owner, []).get(owner)!).push(key);
  }
  return groups;
}

export function readYamlService(
  config: MergedConfig,
  parameters: Parameters,
  id: string,
  rank: number,
): Definition | ClassGlob {
  const { root = '.', ...place } = originOf(config, ['services', id]) ?? {};
  const placeOf = (key: string): Place => originOf(config, ['services', id, key]) ?? place;
  const value = (config.values.services as Record<string, unknown>)[id];
  const options = typeof value === 'string' && /^@[^=?@]/.test(value) ? { alias: value } : value;
  if (id === '_defaults' || id === '_instanceof') {
    throw invalidService(id, 'is a Symfony feature that is not supported.', 'Set the keys on each service.', place);
  }
  if (!isMap(options)) {
    throw invalidService(id, 'is not a map.', 'Write { class: ./file.js#Export }, or "@other" for an alias.', place);
  }
  const written: Written = { id, options: { ...options }, placeOf, source: { place, root, rank } };
  for (const key of ['tags', 'shared', 'resource', 'exclude'].filter((each) => each in options)) {
    written.options[key] = atPlace(placeOf(key), () => parameters.resolve(options[key]));
  }
  if (options.resource !== undefined) return readGlob(written);
  if (options.alias !== undefined) {
    assertKeys(id, options, ['alias', ...IDLE_KEYS], placeOf);
    if (typeof options.alias !== 'string') refuse(written, 'alias', 'the id of another service');
    return { ...written.source, id, alias: options.alias.replace(/^@/, ''), tags: [], shared: true };
  }
  assertKeys(id, options, ['class', ...OPTION_KEYS, 'decorates', 'alias', 'resource', ...IDLE_KEYS], placeOf);
  const module = options.class ?? undefined;
  if (module !== undefined && typeof module !== 'string') refuse(written, 'class', 'text such as ./file.js#Export');

  const definition = { ...readDefinition(written), module };
  if (options.decorates !== undefined) {
    if (typeof options.decorates !== 'string') refuse(written, 'decorates', 'the id of another service');
    definition.decorates = readDecoration(id, options.decorates);
  }
  const read = <T>(key: string, raw: T): T => raw && (readValue(raw, id, placeOf(key)) as T);
  definition.arguments = read('arguments', definition.arguments);
  definition.properties = read('properties', definition.properties);
  for (const call of definition.calls ?? []) call.arguments = read('calls', call.arguments);
  return definition;
}

/** Only what the file itself says is read as a reference. What a parameter holds comes later, and stays as it is. */
function readValue(value: unknown, id: string, place: Place): unknown {
  if (typeof value === 'string') return readText(value, place);
  if (Array.isArray(value)) return value.map((item) => readValue(item, id, place));
  if (!isMap(value)) return value;
  if (!Object.hasOwn(value, '!tagged_iterator')) {
    const entries = Object.entries(value).map(([key, item]): [Reference | string, unknown] => [
      key.includes('%') ? new Reference({ kind: 'text', text: key, as: 'key' }, place) : key,
      readValue(item, id, place),
    ]);
    const isFixed = entries.every(([key]) => typeof key === 'string');
    return isFixed ? Object.fromEntries(entries) : new Reference({ kind: 'map', entries }, place);
  }
  const options = value['!tagged_iterator'];
  if (isMap(options)) assertKeys(id, options, ['tag'], () => place);
  const tag = isMap(options) ? options.tag : options;
  if (typeof tag === 'string' && tag !== '') return new Reference({ kind: 'tagged', tag }, place);
  throw invalidService(id, 'has a !tagged_iterator with no tag.', 'Write !tagged_iterator app.export.', place);
}
