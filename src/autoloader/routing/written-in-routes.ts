import type { Written } from '../config/env/missing-variables.js';
import type { RouteEntry } from './route-tree.js';

/** The parts of routes and imports that parameters are filled into. */
export function writtenInRoutes(entries: RouteEntry[]): Written[] {
  return entries.flatMap(({ definition, source, entries: inner = [] }) => [
    { value: { ...definition, options: undefined, resource: undefined }, place: source },
    ...writtenInRoutes(inner),
  ]);
}
