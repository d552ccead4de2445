import fc from 'fast-check';

const pick = (...values) => fc.constantFrom(...values);
const mostly = (usual, rare, odds = 5) => fc.oneof({ arbitrary: usual, weight: odds }, { arbitrary: rare, weight: 1 });
const rarely = (usual, ...rare) => mostly(fc.constant(usual), pick(...rare));

const WORDS = ['blog', 'a', 'b', '1', 'é'];
const FITTING = {
  '\\d+': ['1', '42'],
  'a|b': ['a', 'b'],
  '[a-z]+': ['blog', 'b'],
  '.+': ['a/b', 'a'],
  '.*': ['', 'a/1'],
};
const ODD_VALUES = [
  '',
  'A',
  'a b',
  'a/b',
  'a/',
  'a.b',
  'a-b',
  '..',
  'é',
  "a'(~)",
  'a|b',
  'a+b@c:d',
  '50%',
  'a%2Fb',
  '?#&',
];

const placeholder = fc.record({
  requirement: mostly(fc.constant(undefined), pick(...Object.keys(FITTING), '[^/]+', '(?!b)[a-z]+'), 1),
  fallback: mostly(fc.constant(undefined), pick('1', 'a', null), 2),
  isInline: fc.boolean(),
  isImportant: rarely(false, true),
});
const SHAPES = ['{}', '{}', '{}', '{}', '{}', 'a{}', '{}.html', '{}.{}', '{}-{}'];
const segment = fc.oneof(pick(...WORDS), pick(...SHAPES));

const route = fc
  .record({
    segments: mostly(fc.array(segment, { minLength: 1, maxLength: 3 }), fc.constant([]), 20),
    placeholders: fc.array(placeholder, { minLength: 6, maxLength: 6 }),
    slash: pick('', '', '/'),
    methods: mostly(fc.constant([]), pick(['GET'], ['POST'], ['GET', 'POST'], ['HEAD']), 2),
    schemes: rarely([], ['https'], ['http']),
    host: rarely('', 'example.com', 'Example.com', '{sub}.example.com', '{sub<[a-z]+>?www}.example.com'),
    extra: rarely({}, { size: 10 }, { _fragment: 'top' }),
  })
  .map(({ segments, placeholders, slash, extra, ...rest }) => {
    const [defaults, requirements, used] = [{ ...extra }, {}, []];
    const path = `/${segments.join('/')}${segments.length > 0 ? slash : ''}`.replaceAll('{}', () => {
      const { requirement, fallback, isInline, isImportant } = placeholders[used.length];
      const name = `p${used.push(requirement) - 1}`;
      const inline = (requirement ? `<${requirement}>` : '') + (fallback === undefined ? '' : `?${fallback ?? ''}`);
      if (!isInline && requirement) requirements[name] = requirement;
      if (!isInline && fallback !== undefined) defaults[name] = fallback;
      return `{${isImportant ? '!' : ''}${name}${isInline ? inline : ''}}`;
    });
    return { definition: { path, defaults, requirements, ...rest }, segments, slash, used };
  });

const valueFor = (requirement) => mostly(pick(...(FITTING[requirement] ?? WORDS)), pick(...ODD_VALUES), 6);

/** Near one of the routes, since a URL from nowhere hardly ever matches. */
const requestFor = ({ segments, slash, used }) =>
  fc
    .record({
      values: fc.tuple(...used.map(valueFor)),
      length: rarely(3, 1, 2),
      end: mostly(fc.constant(slash), pick('', '', '/', '/', '//'), 1),
      slashes: mostly(fc.constant('/'), fc.constant('%2F')),
      method: mostly(fc.constant('GET'), pick('POST', 'HEAD', 'PUT'), 2),
      scheme: pick('http', 'https'),
      host: pick('example.com', 'EXAMPLE.com', 'toys.example.com', 'Toys.Example.com', 'a.b.example.com'),
    })
    .map(({ values, length, end, slashes, ...rest }) => {
      const texts = values.map((value) => encodeURIComponent(value).replaceAll('%2F', slashes));
      const parts = segments.slice(0, length).map((each) => each.replace('é', '%C3%A9'));
      return { path: `/${parts.join('/').replaceAll('{}', () => texts.shift())}${end}`, ...rest };
    });

const linkFor = ({ used, definition }, name) =>
  fc
    .record({
      values: fc.tuple(...used.map((each) => mostly(valueFor(each), pick(undefined, undefined, null, 1, true)))),
      sub: definition.host.includes('{') ? pick('toys', 'toys', 'Toys', 'a.b', 'a b', undefined) : pick(undefined),
      query: mostly(pick(undefined), pick('x', 7, null, true, ['a', 'b'], { a: 1 }, ...ODD_VALUES), 2),
      size: rarely(undefined, 10, '10', 20),
      _fragment: rarely(undefined, 'end', 'a b/c?', ''),
      absolute: rarely(false, true),
      request: mostly(fc.record({ protocol: pick('http', 'https'), host: pick('example.com') }), pick(undefined), 2),
    })
    .map(({ values, absolute, request, ...rest }) => {
      const entries = [...values.map((value, index) => [`p${index}`, value]), ...Object.entries(rest)];
      return { name, absolute, request, params: Object.fromEntries(entries.filter(([, each]) => each !== undefined)) };
    });

const table = fc.array(route, { minLength: 1, maxLength: 8, size: 'max' }).chain((routes) =>
  fc.record({
    routes: fc.constant(Object.fromEntries(routes.map(({ definition }, index) => [`r${index}`, definition]))),
    requests: fc.array(fc.oneof(...routes.map(requestFor)), { minLength: 20, maxLength: 20 }),
    links: fc.array(fc.oneof(...routes.map((each, index) => linkFor(each, `r${index}`))), {
      minLength: 10,
      maxLength: 10,
    }),
  }),
);

/** Tables of routes as they are written in YAML, each with 20 requests to match and 10 links to generate. */
export const drawTables = (seed, count) => fc.sample(table, { seed, numRuns: count, unbiased: true });
