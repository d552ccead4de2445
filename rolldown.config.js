import { readdirSync, readFileSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { Ajv } from 'ajv';
import standalone from 'ajv/dist/standalone/index.js';
import { defineConfig } from 'rolldown';

/** Replaces the module that compiles `schema/` at run time with ajv's compiled code: importing ajv costs 50 ms. */
const precompiledSchemas = {
  name: 'precompiled-schemas',
  load(id) {
    if (!/[\\/]files[\\/]validators\.ts$/.test(id)) return null;
    const ajv = new Ajv({ allErrors: true, verbose: true, allowUnionTypes: true, code: { source: true, esm: true } });
    const names = readdirSync('schema').map((file) => file.replace('.schema.json', ''));
    for (const name of names) ajv.addSchema(JSON.parse(readFileSync(`schema/${name}.schema.json`, 'utf8')), name);
    const imports = [];
    // A helper is CommonJS with a `default`. Node.js imports the whole module, where Bun and Vite take that export.
    const code = standalone(ajv, Object.fromEntries(names.map((name) => [name, name]))).replace(
      /require\("([^"]+)"\)\.default/g,
      (_, file) => {
        const helper = `helper${imports.length}`;
        imports.push(`import ${helper} from '${file}.js';`);
        return `(${helper}.default ?? ${helper})`;
      },
    );
    return `${imports.join('')}${code}; export const validators = { ${names.join(', ')} };`;
  },
};

/**
 * Takes built-in modules from `process.getBuiltinModule()`. Importing one evaluates all its lazy exports, and a bundler
 * would hoist the import, so that a built app would load at start-up what only planning or an action needs.
 */
const lazyBuiltins = {
  name: 'lazy-builtins',
  // Only the imports at the top of a chunk: further down, such a line is part of a template.
  renderChunk: (code) => ({
    code: code.replace(/^(?:(?:#!|import ).*\n)+/, (head) => head.replace(BUILTIN_IMPORT, toConstant)),
    // No line moves.
    map: null,
  }),
};

const BUILTIN_IMPORT = /^import (?:(?:\* as )?([\w$]+)?(?:, )?(\{.*\})? from )?("node:[\w/]+");$/gm;

function toConstant(_, whole, names, id) {
  const bindings = [whole, names?.replace(/([\w$]+) as /g, '$1: ')].filter(Boolean);
  return bindings.map((binding) => `const ${binding} = process.getBuiltinModule(${id});`).join(' ');
}

/** Puts the page's other files beside its script, and its style sheets into one. */
const pageFiles = {
  name: 'page-files',
  generateBundle() {
    const read = (file) => readFileSync(`src/tools/ui/page/${file}`, 'utf8');
    const emit = (fileName, source) => this.emitFile({ type: 'asset', fileName, source });
    const sheets = readdirSync('src/tools/ui/page/styles').sort();
    emit('page.css', sheets.map((file) => read(`styles/${file}`)).join(''));
    for (const file of ['index.html', 'icon.svg']) emit(file, read(file));
  },
};

/** `require()` gets the same modules as `import`. It needs files of its own only so that it can have CommonJS types. */
const requireEntries = {
  name: 'require-entries',
  generateBundle() {
    for (const name of ['index', 'kernel', 'testing', 'webhook', 'serializer']) {
      this.emitFile({ type: 'asset', fileName: `${name}.cjs`, source: `module.exports = require('./${name}.js');\n` });
    }
  },
};

const entries = {
  index: 'src/index.ts',
  kernel: 'src/kernel/index.ts',
  testing: 'src/kernel/testing/index.ts',
  webhook: 'src/bundles/webhook/index.ts',
  serializer: 'src/bundles/serializer/index.ts',
  cli: 'src/tools/cli/index.ts',
  planning: 'src/autoloader/planning.ts',
};

/**
 * Each file that Node.js loads costs about a millisecond, so what loads together goes into one. A chunk takes these
 * modules with all that they import, apart from what an earlier chunk has taken. So the kernel must be last.
 */
const CHUNKS = {
  boot: ['index', 'support/modules/failed-peer', 'support/files/make-work-folder'],
  // The kernel imports these at once and the autoloader on demand, which must not load the kernel.
  hosting: ['autoloader/host'],
  writing: [
    'autoloader/cache/write-cache',
    'autoloader/actions/ledger/lock-ledger-file',
    'autoloader/actions/kept/follow-disk',
    'autoloader/actions/runner',
    'autoloader/actions/stale-build',
    'autoloader/actions/transaction',
  ],
  plan: ['autoloader/plan/make-plan'],
  kernel: ['kernel/index'],
};

const groups = Object.entries(CHUNKS).map(([name, modules], index) => ({
  name,
  test: (id) => modules.some((module) => id.replaceAll('\\', '/').endsWith(`/src/${module}.ts`)),
  priority: 10 - index,
}));

const library = defineConfig({
  input: entries,
  platform: 'node',
  external: (id) => !id.startsWith('.') && !isAbsolute(id),
  plugins: [precompiledSchemas, lazyBuiltins, requireEntries],
  output: {
    dir: 'dist',
    cleanDir: true,
    chunkFileNames: '[name]-[hash].js',
    comments: { legal: false, jsdoc: false },
    codeSplitting: { groups },
  },
});

const page = defineConfig({
  input: { page: 'src/tools/ui/page/main.ts' },
  platform: 'browser',
  plugins: [pageFiles],
  output: { dir: 'dist/ui' },
});

// The library comes first, since it empties dist/.
export default [library, page];
