const UNITS = { milliseconds: 'ms', mebibytes: 'MiB', requests: 'a second', microseconds: 'µs' };

const figure = (value) => Math.round(value).toLocaleString('en');

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Our side against its peer, from the samples of each. `what` is the key that is compared. */
export function ratio(ours, peer, what = 'milliseconds') {
  const [a, b] = [ours, peer].map((samples) => median(samples.map((sample) => sample[what])));
  return `**${(a / b).toFixed(2)}×** (${figure(a)} / ${figure(b)} ${UNITS[what]})`;
}

/** `columns` maps each heading to its cells, by the titles of their rows. */
export function table(columns) {
  const line = (...cells) => `| ${cells.join(' | ')} |`;
  const rows = Object.keys(Object.values(columns)[0]).map((title) =>
    line(title, ...Object.values(columns).map((cells) => cells[title])),
  );
  return [line('Measure', ...Object.keys(columns)), `|${'---|'.repeat(Object.keys(columns).length + 1)}`, ...rows].join(
    '\n',
  );
}

/** A column for each size of app. */
export async function bySize(measure) {
  const columns = {};
  for (const size of [100, 1000]) columns[`${figure(size)} bundles`] = await measure(size);
  return columns;
}
