/** A route, with the values of all imports above it applied. */
export interface Route {
  name: string;
  /** Starts with `/`. Inline requirements and defaults have been moved out: `{id<\d+>?1}` stands as `{id}`. */
  path: string;
  /** In upper case; empty means all. */
  methods: string[];
  /** Empty means any. */
  host: string;
  /** In lower case; empty means any. */
  schemes: string[];
  /** Holds the controller too, as `_controller`. */
  defaults: Record<string, unknown>;
  requirements: Record<string, string>;
  options: Record<string, unknown>;
  /** Fastify's options as written, if it has any. Each hook is a list, and `!import x` stands as `{ '!import': 'x' }`. */
  fastify?: Record<string, unknown>;
  /** An expression; empty means none. */
  condition: string;
  /** Other names of this route. */
  aliases: string[];
  /** Where it was written, relative to the project root. The controller's module resolves from `root`. */
  source: { package?: string; file?: string; line?: number; column?: number; root: string };
}
