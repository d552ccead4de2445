#!/usr/bin/env node
import { runCli } from './program.js';

// A reader that stops early, such as `head`, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => process.exit(error.code === 'EPIPE' ? undefined : 1));
// Nor must a warning that nobody reads cut an action short.
process.stderr.on('error', () => undefined);

await runCli(process.argv);
