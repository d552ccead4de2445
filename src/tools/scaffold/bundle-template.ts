import type { Names } from './names.js';
import { asJson, type Files } from './write-new.js';

/** `controller` is the module of the controller's class. */
export function resources({ stem, bundle, key, path }: Names, controller: string): Files {
  return {
    'Resources/config/config.yml': `# An app changes these values in its own config/config.yml.
${key}:
  greeting: Hello from ${bundle}
`,
    'Resources/config/routing.yml': `${key}_index:
  path: ${path}
  controller: ${controller}#${stem}Controller::index
  methods: GET
`,
  };
}

export const CONFIG_SCHEMA = `configSchema = {
    type: 'object',
    properties: { greeting: { type: 'string' } },
    required: ['greeting'],
    additionalProperties: false,
  };`;

/** Plain JavaScript that needs no build. Its `package.json` makes it ESM in a CommonJS app too. */
export function localBundle(names: Names): Files {
  const { stem, bundle, key } = names;
  return {
    'package.json': asJson({ name: names.package, version: '0.1.0', private: true, type: 'module', main: 'index.js' }),
    'autoload.json': asJson({ bundles: { [bundle]: {} } }),
    'index.js': `export class ${bundle} {
  ${CONFIG_SCHEMA}

  build(container, config) {
    container.set('${key}.config', config);
  }
}
`,
    'controller.js': `export class ${stem}Controller {
  static inject = ['${key}.config'];

  constructor(config) {
    this.config = config;
  }

  index() {
    return { message: this.config.greeting };
  }
}
`,
    ...resources(names, './controller.js'),
  };
}
