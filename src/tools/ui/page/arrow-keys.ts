const DIRECTIONS: Record<string, [x: number, y: number] | undefined> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

/** The nearest item that lies in a direction. Going up or down, no row is passed over. */
function nearest(items: HTMLElement[], from: HTMLElement, [x, y]: [number, number]): HTMLElement | undefined {
  let best: { item: HTMLElement; distance: number } | undefined;
  for (const item of items) {
    const [dx, dy] = [item.offsetLeft - from.offsetLeft, item.offsetTop - from.offsetTop];
    const distance = Math.abs(dx) + Math.abs(dy) * 1000;
    if (dx * x + dy * y > 0 && distance < (best?.distance ?? Infinity)) best = { item, distance };
  }
  return best?.item;
}

/** Makes the options in a listbox one stop for Tab, between which arrow keys, Home and End move the selection. */
export function useArrowKeys(listbox: HTMLElement): void {
  listbox.addEventListener('keydown', (event) => {
    const items = [...listbox.querySelectorAll<HTMLElement>('[role=option]')];
    const current = event.target as HTMLElement;
    const direction = DIRECTIONS[event.key];
    const other = { Home: items[0], End: items.at(-1), Enter: current, ' ': current }[event.key];
    if ((direction ?? other) === undefined || event.altKey || event.metaKey || event.ctrlKey) return;
    event.preventDefault();
    const next = direction ? nearest(items, current, direction) : other;
    next?.focus();
    next?.click();
  });
}

/** Marks the option with this `data-name`, and makes it the stop for Tab; without it, the first option is. */
export function markSelected(listbox: HTMLElement, name: string | undefined): HTMLElement | undefined {
  const items = [...listbox.querySelectorAll<HTMLElement>('[role=option]')];
  const selected = items.find((item) => item.dataset.name === name);
  for (const item of items) {
    item.setAttribute('aria-selected', `${item === selected}`);
    item.tabIndex = item === (selected ?? items[0]) ? 0 : -1;
  }
  return selected;
}
