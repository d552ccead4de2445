import { expect } from 'chai';
import { run } from './project.js';

/** What it takes to install from the registry that npm is set up for. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => /^npm_config_(registry|cache|userconfig|.*proxy|cafile)$/i.test(name)),
);

/** Runs a program that may use the registry, expects it to succeed, and gives what it printed. */
export async function succeed(cwd, command, ...args) {
  const { status, stdout, stderr } = await run(command, args, { cwd, env, timeout: 280_000 });
  expect(status, `${command} ${args.join(' ')}\n${stdout}${stderr}`).to.equal(0);
  return stdout;
}
