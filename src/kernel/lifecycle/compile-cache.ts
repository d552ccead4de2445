import { fs, path } from '../../support/files/builtins.js';
import { makeWorkFolder } from '../../support/files/make-work-folder.js';
import { CACHE_DIR } from '../../support/files/work-folder.js';

interface Modules {
  /** From Node.js 22.8 on. It leaves a cache that is already on as it is. */
  enableCompileCache?(folder: string): unknown;
}

/**
 * Has Node.js keep the compiled code of what the process loads from here on: Fastify, its plugins and the bundles.
 * Code from that cache makes coverage less precise, so tests go without.
 */
export function keepCompiledCode(projectDir: string, environment: string): void {
  const modules = process.getBuiltinModule('node:module') as Modules;
  const { NODE_COMPILE_CACHE, NODE_DISABLE_COMPILE_CACHE, NODE_V8_COVERAGE } = process.env;
  const isDecided = NODE_COMPILE_CACHE || NODE_DISABLE_COMPILE_CACHE !== undefined;
  if (modules.enableCompileCache === undefined || isDecided || NODE_V8_COVERAGE || environment === 'test') return;
  const folder = path.join(projectDir, CACHE_DIR, 'compiled');
  try {
    makeWorkFolder(projectDir);
    fs.mkdirSync(folder, { recursive: true });
    fs.accessSync(folder, fs.constants.W_OK);
  } catch {
    // On a read-only disk, Node.js would prepare the code for a cache that it then cannot store.
    return;
  }
  modules.enableCompileCache(folder);
}
