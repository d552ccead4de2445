// Writes dist/types/: the declarations that the entry points reach, and no others.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import ts from 'typescript';

const ENTRIES = ['', 'kernel/', 'kernel/testing/', 'bundles/webhook/', 'bundles/serializer/'];

/** In the source an optional property may be `undefined`. Users with `exactOptionalPropertyTypes` must be told so. */
const admitUndefined = (context) => (file) => {
  const { factory } = context;
  const widen = (type) => {
    const members = ts.isUnionTypeNode(type) ? type.types : [type];
    const admits = ({ kind }) => kind === ts.SyntaxKind.UndefinedKeyword || kind === ts.SyntaxKind.UnknownKeyword;
    if (members.some(admits)) return type;
    return factory.createUnionTypeNode([...members, factory.createKeywordTypeNode(ts.SyntaxKind.UndefinedKeyword)]);
  };
  const visit = (original) => {
    const node = ts.visitEachChild(original, visit, context);
    if (!ts.isPropertySignature(node) || !node.questionToken) return node;
    return factory.updatePropertySignature(node, node.modifiers, node.name, node.questionToken, widen(node.type));
  };
  return visit(file);
};

function write(file, text) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, text);
}

const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
const { options } = ts.parseJsonConfigFileContent(config, ts.sys, resolve());
const reached = new Set(ENTRIES.map((entry) => resolve(`src/${entry}index.ts`)));
const program = ts.createProgram([...reached], { ...options, noEmit: false, emitDeclarationOnly: true, noCheck: true });

const DOOR = resolve('src/autoloader/host.ts');

/** The kernel's door to the autoloader would bring in all that lies behind it. Public types need a few lines of it. */
function narrowDoor(text) {
  const users = [...emitted.values()].flatMap(
    (each) => each.match(/\{.*\}(?= from '[./]+autoloader\/host\.js')/g) ?? [],
  );
  const names = users.join().match(/\b[A-Z]\w+/g);
  const lines = text.split('\n');
  return lines.filter((line) => line.match(/\w+/g)?.some((word) => names.includes(word))).join('\n');
}

const emitted = new Map();
rmSync(options.outDir, { recursive: true, force: true });
for (const source of reached) {
  // The door comes after all that may import it.
  if (source === DOOR && [...reached].at(-1) !== DOOR) {
    reached.delete(DOOR);
    reached.add(DOOR);
    continue;
  }
  const follow = (file, whole) => {
    const text = source === DOOR ? narrowDoor(whole) : whole;
    emitted.set(source, text);
    write(file, text);
    for (const { fileName } of ts.preProcessFile(text).importedFiles) {
      if (fileName.startsWith('.')) reached.add(resolve(dirname(source), fileName.replace(/\.js$/, '.ts')));
    }
  };
  const transformers = { afterDeclarations: [admitUndefined] };
  const { diagnostics } = program.emit(program.getSourceFile(source), follow, undefined, true, transformers);
  if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options)));
}

// ESM can import CommonJS declarations under every `module` setting, but not the reverse. So there is one set, marked as
// CommonJS, and a class is the same type for an ESM app and for its CommonJS bundles.
write(`${options.outDir}/package.json`, '{ "type": "commonjs" }\n');
for (const entry of ENTRIES) write(`${options.outDir}/${entry}index.d.mts`, "export * from './index.js';\n");
