import { AsTagged, type Decorator } from '../metadata.js';

/** An argument's or option's description, or that and more. */
export type CommandParameter =
  string | { description?: string; default?: unknown; choices?: string[]; required?: boolean };

/** A console command. Arguments and options are keyed as commander writes them: `<name>`, `[files...]`, `-n, --count <n>`. */
export interface CommandOptions {
  name: string;
  description?: string;
  arguments?: Record<string, CommandParameter>;
  options?: Record<string, CommandParameter>;
  /** On a class: the method to call, `execute` by default. */
  method?: string;
}

/** What a command's method gets. It may return an exit status. */
export interface CommandInput<Args = Record<string, string>, Options = Record<string, unknown>> {
  args: Args;
  /** By long name, in camel case. */
  options: Options;
  /** Aborted on SIGTERM or SIGINT. A command that reads it is waited for; any other is ended by the signal. */
  readonly signal: AbortSignal;
}

export const COMMAND_TAG = 'console.command';

/** Makes a service, or one of its methods, a console command. The same as the tag `console.command`. */
export function AsCommand(name: string, options?: Omit<CommandOptions, 'name'>): Decorator;
export function AsCommand(options: CommandOptions): Decorator;
export function AsCommand(first: string | CommandOptions, rest: Omit<CommandOptions, 'name'> = {}): Decorator {
  const { name, ...options } = typeof first === 'string' ? { ...rest, name: first } : first;
  return AsTagged(COMMAND_TAG, { ...options, command: name });
}
