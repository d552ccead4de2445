/**
 * A global regular expression with classes such as `\p{L}`, made where it is used. V8 builds those classes while it
 * parses a file, also for a literal that never runs, which would cost a warm boot 2% of its time.
 */
export function unicodePattern({ raw }: TemplateStringsArray): RegExp {
  return new RegExp(raw[0]!, 'gu');
}
