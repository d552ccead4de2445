import { createRequire } from 'node:module';
import type { Document } from 'yaml';
import type { Encoder } from './types.js';

type Yaml = typeof import('yaml');

let yaml: Yaml | undefined;

/** Encoding is synchronous and `yaml` is slow to load, so it is required on first use. */
function requireYaml(): Yaml {
  return (yaml ??= createRequire(import.meta.url)('yaml') as Yaml);
}

/** In an app that is bundled into one file there is nothing to require, and the bundler has followed this import. */
export async function prepareYaml(): Promise<void> {
  try {
    const { version } = createRequire(import.meta.url)('yaml/package.json') as { version: string };
    if (version.startsWith('2.')) return;
  } catch {
    // Imported below.
  }
  yaml = (await import('yaml')).default;
}

export const jsonEncoder: Encoder = {
  contentType: 'application/json; charset=utf-8',
  encode: (data, { indent }) => JSON.stringify(data, null, indent),
  decode: (text) => JSON.parse(text) as unknown,
};

const MAX_ALIASES = 1000;

/** The parser's own check of keys, and its search for each alias, take seconds for a large request body. */
function checkNodes(document: Document): void {
  let aliases = 0;
  requireYaml().visit(document, {
    Alias() {
      if (++aliases > MAX_ALIASES) throw new Error(`It has more than ${MAX_ALIASES} aliases.`);
    },
    Map(_, { items }) {
      const keys = new Set<string>();
      for (const key of items.map((item) => String(item.key))) {
        if (keys.has(key)) throw new Error(`The key ${JSON.stringify(key)} is there twice.`);
        keys.add(key);
      }
    },
  });
}

export const yamlEncoder: Encoder = {
  contentType: 'application/yaml; charset=utf-8',
  // With `compat`, text such as "no" or a date is quoted for the many parsers that read YAML 1.1.
  encode: (data, { indent = 2 }) => requireYaml().stringify(data, { indent, compat: 'yaml-1.1', lineWidth: 0 }),
  decode(text) {
    // Tags would let the input choose a class, and so would the schema that "%YAML 1.1" asks for.
    const options = { schema: 'core', resolveKnownTags: false, stringKeys: true, uniqueKeys: false } as const;
    const document = requireYaml().parseDocument(text, options);
    const [problem] = [...document.errors, ...document.warnings];
    if (problem !== undefined) throw new Error(problem.message.split(':\n')[0], { cause: problem });
    checkNodes(document);
    return document.toJS() as unknown;
  },
};
