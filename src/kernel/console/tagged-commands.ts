import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import type { Container } from '../container/container.js';
import { assertKeys } from '../container/definition.js';
import { COMMAND_TAG, type CommandOptions } from './as-command.js';
import type { ConsoleCommand } from './program.js';

const KEYS = ['name', 'command', 'description', 'arguments', 'options', 'method', 'priority'];

/** The services that are commands. Only the one that runs is made. */
export function taggedCommands(container: Container): ConsoleCommand[] {
  // Of two with one name the later counts, so the highest priority goes last.
  const tagged = container.findTagged(COMMAND_TAG).sort((a, b) => a.priority - b.priority);
  return tagged.map(({ id, attributes, place }) => {
    const refuse = (problem: string, fix: string): never => {
      throw new BundlebootError('INVALID_COMMAND', `The service "${id}" is a command, but ${problem}.`, {
        ...place,
        fix,
      });
    };
    assertKeys(id, attributes, KEYS, () => place);
    const { command: name, method = 'execute' } = attributes;
    if (typeof name !== 'string' || !/^[^\s-]\S*$/.test(name)) {
      return refuse('has no name of one word', `Write { name: ${COMMAND_TAG}, command: app:greet }.`);
    }
    const execute: ConsoleCommand['execute'] = (input) => {
      if (!container.hasMethod(id, method)) refuse(`has no method "${method}"`, 'Add it, or name one with "method".');
      return container.get<Record<string, ConsoleCommand['execute']>>(id)[method]!(input);
    };
    return { ...(attributes as CommandOptions), name, place, execute };
  });
}
