import { Argument, Command, CommanderError, Option } from 'commander';
import { BundlebootError, type Place } from '../../support/errors/bundleboot-error.js';
import { messageOf } from '../../support/errors/thrown.js';
import { isMap } from '../../support/files/json-value.js';
import type { CommandInput, CommandOptions, CommandParameter } from './as-command.js';
import { onStopSignal } from './signals.js';

export interface ConsoleCommand extends CommandOptions {
  place?: Place;
  execute(input: CommandInput<Record<string, unknown>>): unknown;
}

type Details = Exclude<CommandParameter, string>;

function entriesOf(parameters: unknown, key: string): [string, Details][] {
  if (parameters === undefined) return [];
  if (!isMap(parameters)) throw new Error(`"${key}" is no map.`);
  return Object.entries(parameters).map(([name, each]) => [name, isMap(each) ? each : { description: each }]);
}

function detail<T extends Argument | Option>(parameter: T, details: Details): T {
  if (details.choices !== undefined) parameter.choices(details.choices.map(String));
  if (details.default !== undefined) parameter.default(details.default);
  return parameter;
}

function declare(program: Command, { name, description, place, ...parameters }: ConsoleCommand): Command {
  try {
    const command = program.command(name).description(description ?? '');
    for (const [text, details] of entriesOf(parameters.arguments, 'arguments')) {
      command.addArgument(detail(new Argument(text, details.description), details));
    }
    for (const [flags, details] of entriesOf(parameters.options, 'options')) {
      command.addOption(
        detail(new Option(flags, details.description), details).makeOptionMandatory(!!details.required),
      );
    }
    return command;
  } catch (cause) {
    const fix = 'Write arguments as { "<name>": "Who to greet" } and options as { "-n, --count <n>": "How often" }.';
    const problem = `The command "${name}" is not valid: ${messageOf(cause)}`;
    throw new BundlebootError('INVALID_COMMAND', problem, { ...place, fix, cause });
  }
}

async function execute(definition: ConsoleCommand, command: Command): Promise<number> {
  const names = command.registeredArguments.map((argument) => argument.name());
  const stopper = new AbortController();
  let forget: (() => void) | undefined;
  // Signal handlers do not keep a process alive, and a command may wait for nothing else.
  const keepAlive = setInterval(() => {}, 2 ** 30);
  try {
    const status = await definition.execute({
      args: Object.fromEntries(names.map((name, index) => [name, command.processedArgs[index]])),
      options: command.opts(),
      get signal() {
        forget ??= onStopSignal(() => stopper.abort());
        return stopper.signal;
      },
    });
    return Number.isInteger(status) ? (status as number) : 0;
  } catch (error) {
    // What `setTimeout()`, `once()` and `fetch()` throw for the signal is how they stop, not a failure.
    if (stopper.signal.aborted && (error as Error | undefined)?.name === 'AbortError') return 0;
    throw error;
  } finally {
    clearInterval(keepAlive);
    forget?.();
  }
}

/** Runs the command that `argv` names, and resolves with the exit status. Of two with one name, the later counts. */
export async function runProgram(commands: ConsoleCommand[], argv: readonly string[], script: string): Promise<number> {
  const program = new Command(`node ${script}`)
    .description('Serves HTTP when no command is given.')
    .configureHelp({ sortSubcommands: true })
    .exitOverride();
  let status = 0;
  let started = false;
  for (const definition of new Map(commands.map((each) => [each.name, each])).values()) {
    const command = declare(program, definition).action(async () => {
      started = true;
      status = await execute(definition, command);
    });
  }
  try {
    await program.parseAsync(argv, { from: 'user' });
  } catch (error) {
    if (started || !(error instanceof CommanderError)) throw error;
    return error.exitCode === 0 ? 0 : 2;
  }
  return status;
}
