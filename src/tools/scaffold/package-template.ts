import { KEYWORD } from '../keyword.js';
import { CONFIG_SCHEMA, resources } from './bundle-template.js';
import type { Names } from './names.js';
import { VERSIONS } from './versions.js';
import { asJson, type Files } from './write-new.js';

function packageJson(names: Names): object {
  const { bundleboot, fastify, node, nodeTypes, typescript } = VERSIONS;
  return {
    name: names.package,
    version: '0.1.0',
    description: `${names.bundle}, a bundle for Bundleboot.`,
    keywords: [KEYWORD],
    type: 'module',
    engines: { node },
    exports: { '.': { types: './dist/index.d.ts', default: './dist/index.js' } },
    files: ['autoload.json', 'dist', 'Resources'],
    scripts: {
      build: 'tsc',
      prepare: 'tsc',
      test: 'tsc && node --test',
      prepublishOnly: 'npm test && bundleboot check',
    },
    peerDependencies: { bundleboot },
    devDependencies: { '@types/node': nodeTypes, bundleboot, fastify, typescript },
  };
}

const TSCONFIG = {
  compilerOptions: {
    target: 'es2023',
    module: 'nodenext',
    types: ['node'],
    strict: true,
    skipLibCheck: true,
    declaration: true,
    rootDir: 'src',
    outDir: 'dist',
  },
  include: ['src'],
};

function sources({ stem, bundle, key }: Names): Files {
  return {
    'src/index.ts': `import { Bundle, type ContainerBuilder } from 'bundleboot/kernel';

/** The "${key}" section of the config. */
export interface ${stem}Config {
  greeting: string;
}

export class ${bundle} extends Bundle<${stem}Config> {
  override ${CONFIG_SCHEMA}

  override build(container: ContainerBuilder, config: ${stem}Config): void {
    container.set('${key}.config', config);
  }
}
`,
    'src/controller.ts': `import type { ${stem}Config } from './index.js';

export class ${stem}Controller {
  static inject = ['${key}.config'];

  constructor(private readonly config: ${stem}Config) {}

  index(): { message: string } {
    return { message: this.config.greeting };
  }
}
`,
    'src/actions.ts': `import { mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { ActionManager, type ActionContext } from 'bundleboot';

/** An action runs again if a crash cuts it short, so keep each one repeatable. */
export class ${stem}Actions extends ActionManager {
  override async packageInstalledPreBoot({ projectDir }: ActionContext): Promise<void> {
    await mkdir(join(projectDir, 'var', '${key}'), { recursive: true });
  }

  /** Undoes the migrations, which run again if the package comes back. */
  override async packageUninstalledPreBoot({ projectDir, environment }: ActionContext): Promise<void> {
    await rm(join(projectDir, 'var', '${key}', \`\${environment}.jsonl\`), { force: true });
  }
}
`,
    'src/migrations/1-create-store.ts': `import { appendFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { ActionContext } from 'bundleboot';
import type { Container } from 'bundleboot/kernel';

// Each file here runs once in each environment, in name order, before the bundle boots. The container has the services
// of the bundles before this one, such as a database. If you rename or delete a file, delete its copy in dist/ too.
export async function up(_container: Container, { projectDir, environment }: ActionContext): Promise<void> {
  await appendFile(join(projectDir, 'var', '${key}', \`\${environment}.jsonl\`), '');
}
`,
  };
}

const test = ({ bundle, key, path }: Names): string => `import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { bootTestKernel } from 'bundleboot/testing';

test('an app that installs the package is set up and serves its route', async (t) => {
  const kernel = await bootTestKernel({ packages: [new URL('..', import.meta.url)] });
  t.after(() => kernel.shutdown());
  const response = await kernel.handle(new Request('http://localhost${path}'));

  assert.deepEqual(await response.json(), { message: 'Hello from ${bundle}' });
  assert.ok(existsSync(join(kernel.dir, 'var', '${key}', 'test.jsonl')));
});
`;

const readme = ({ package: name, bundle, key, path }: Names): string => `# ${name}

A bundle for Bundleboot. It answers at \`${path}\`.

\`\`\`sh
npx bundleboot add ${name}
\`\`\`

\`\`\`yaml
# config/config.yml
${key}:
  greeting: Hello from ${bundle}
\`\`\`

To work on it, run \`npm install\` and \`npm test\`. \`npx bundleboot check\` finds what would fail after publishing.
`;

/** A TypeScript package that is ready to publish. */
export function bundlePackage(names: Names): Files {
  return {
    'package.json': asJson(packageJson(names)),
    'autoload.json': asJson({
      bundles: { [names.bundle]: {} },
      actionManager: `./dist/actions.js#${names.stem}Actions`,
      migrations: './dist/migrations',
    }),
    'tsconfig.json': asJson(TSCONFIG),
    ...sources(names),
    ...resources(names, './dist/controller.js'),
    'test/bundle.test.js': test(names),
    'README.md': readme(names),
    '.gitignore': 'node_modules/\ndist/\n*.tgz\n',
  };
}
