import { formatPlace } from '../../support/errors/bundleboot-error.js';
import { concealAll } from '../../support/errors/secrets.js';
import type { Route } from '../../index.js';
import { announceChanges } from '../lifecycle/package-event.js';
import type { Parts } from '../lifecycle/compose.js';
import { labelOf, summarizeOptions } from '../routes/option-summary.js';
import type { ConsoleCommand } from './program.js';

function printTable(rows: string[][]): void {
  // Names come from packages, and must not steer the terminal.
  const cells = rows.map((row) => row.map((cell) => cell.replace(/\p{Cc}/gu, ' ')));
  const widths = cells[0]!.map((_, column) => cells.reduce((most, row) => Math.max(most, row[column]!.length), 0));
  const lines = cells.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column]!))
      .join('  ')
      .trimEnd(),
  );
  process.stdout.write(`${lines.join('\n')}\n`);
}

/** A command that lists things as a table or as JSON, and takes a word to filter by. */
function listing<T>(
  name: string,
  description: string,
  list: () => T[] | Promise<T[]>,
  columns: Record<string, (item: T) => string>,
): ConsoleCommand {
  const rowOf = (item: T): string[] => Object.values(columns).map((cell) => cell(item));
  return {
    name,
    description,
    arguments: { '[filter]': 'Only rows that contain this text' },
    options: { '--json': 'Print JSON' },
    async execute({ args, options }) {
      const filter = ((args.filter as string | undefined) ?? '').toLowerCase();
      const items = (await list()).filter((item) => rowOf(item).some((cell) => cell.toLowerCase().includes(filter)));
      if (options.json) process.stdout.write(`${JSON.stringify(items, null, 2)}\n`);
      else printTable([Object.keys(columns), ...items.map(rowOf)]);
    },
  };
}

async function describeRoutes(
  routes: readonly Route[],
  host: Parts['host'],
): Promise<(Route & { controller: string; summary?: string[] })[]> {
  const written = JSON.stringify((await host.getFiles()).routing.entries);
  return routes.map((route) => {
    const {
      name,
      source,
      defaults: { _controller, ...defaults },
      fastify,
      ...rest
    } = route;
    // The options themselves may hold functions and whole schemas.
    const filled = {
      ...rest,
      defaults,
      controller: labelOf(_controller),
      ...(fastify && { summary: summarizeOptions(route) }),
    };
    return { name, ...concealAll(filled, source.file === undefined ? undefined : written), source };
  });
}

export function builtInCommands({ host, container, router, events }: Parts): ConsoleCommand[] {
  return [
    {
      name: 'actions:run',
      description: 'Run the install actions that are pending',
      async execute() {
        await host.runActions(container);
        await announceChanges(host, events);
        process.stdout.write('Ran the pending actions, if there were any.\n');
      },
    },
    listing('debug:container', 'List the services', () => concealAll(container.describe()), {
      Service: ({ id }) => id,
      Class: (service) => (service.alias === undefined ? (service.class ?? '') : `alias of ${service.alias}`),
      Tags: ({ tags }) => [...new Set(tags.map((tag) => tag.name))].join(', '),
      Source: (service) => formatPlace(service) || (service.package ?? ''),
    }),
    listing('debug:router', 'List the routes in match order', () => describeRoutes(router.routes, host), {
      Name: ({ name }) => name,
      Methods: ({ methods }) => methods.join('|') || 'ANY',
      Path: (route) => route.host + route.path,
      Controller: ({ controller }) => controller,
      ...(router.routes.some(({ fastify }) => fastify) && { Fastify: ({ summary = [] }) => summary.join(', ') }),
    }),
    listing('debug:events', 'List the listeners in calling order', () => concealAll(events.describe()), {
      Event: ({ event }) => event,
      Priority: ({ priority }) => String(priority),
      Listener: ({ listener }) => listener,
    }),
  ];
}
