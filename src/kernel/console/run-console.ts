import { basename } from 'node:path';
import type { Parts } from '../lifecycle/compose.js';
import { builtInCommands } from './built-in-commands.js';
import { runProgram } from './program.js';
import { taggedCommands } from './tagged-commands.js';

/** Resolves with the exit status. */
export function runConsole(parts: Parts, argv: readonly string[]): Promise<number> {
  const commands = [...builtInCommands(parts), ...taggedCommands(parts.container)];
  return runProgram(commands, argv, basename(process.argv[1] ?? 'app.js'));
}
