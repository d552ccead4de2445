import type { JobEvent, JobRequest } from '../protocol.js';
import { jobEvents, toProblem } from './api.js';
import { fill, h } from './dom.js';
import { problemBox } from './parts.js';

const WORDS = {
  add: { running: 'Installing', done: 'Installed', failed: 'Could not install' },
  remove: { running: 'Removing', done: 'Removed', failed: 'Could not remove' },
};

/** Shows the progress and the result of an install or a removal, below whichever view is open. */
export class JobPanel {
  readonly #element: HTMLElement;
  readonly #onEnd: () => void;
  readonly #title = h('h2', { 'aria-live': 'polite' });
  readonly #progress = h('progress', { 'aria-label': 'Working' });
  readonly #close = h('button', { onclick: () => this.#dismiss() }, 'Close');
  readonly #result = h('div', { class: 'result scroll' });
  readonly #log = h('pre', { class: 'scroll', role: 'log', 'aria-label': 'Output', 'aria-live': 'off', tabindex: 0 });
  #job: JobRequest | undefined;
  #isRunning = false;

  constructor(element: HTMLElement, onEnd: () => void) {
    this.#element = element;
    this.#onEnd = onEnd;
    const header = h('header', {}, this.#title, this.#progress, this.#close);
    fill(element, header, h('div', { class: 'output' }, this.#result, this.#log));
  }

  /** A disabled button would lose the focus, so it is only marked as one. */
  guard(button: HTMLElement): HTMLElement {
    button.dataset.startsJob = '';
    button.ariaDisabled = `${this.#isRunning}`;
    return button;
  }

  /** Without a job, it joins one that was started before the page was loaded. */
  async follow(job?: JobRequest & { env: string }): Promise<void> {
    if (job !== undefined) this.#begin(job);
    try {
      for await (const event of jobEvents(job)) this.#take(event);
    } catch (error) {
      if (this.#isRunning) this.#take({ type: 'end', ok: false, problem: toProblem(error) });
    }
  }

  #take(event: JobEvent): void {
    if (event.type === 'start') return this.#begin(event);
    if (event.type === 'progress') {
      this.#log.append(`${event.line}\n`);
    } else {
      this.#setState(event.ok ? 'done' : 'failed');
      const changes = event.ok && event.changes.map((line) => h('li', {}, line));
      fill(this.#result, event.ok ? h('ul', {}, changes) : problemBox('What went wrong', event.problem));
      this.#onEnd();
    }
    this.#log.scrollTop = this.#log.scrollHeight;
  }

  #begin(job: JobRequest): void {
    this.#job = job;
    this.#element.hidden = false;
    fill(this.#log);
    fill(this.#result);
    this.#setState('running');
  }

  #setState(state: 'running' | 'done' | 'failed'): void {
    this.#isRunning = state === 'running';
    this.#element.className = state;
    this.#progress.hidden = !this.#isRunning;
    this.#close.hidden = this.#isRunning;
    fill(this.#title, `${WORDS[this.#job!.command][state]} ${this.#job!.package}`);
    for (const button of document.querySelectorAll<HTMLElement>('[data-starts-job]')) this.guard(button);
  }

  #dismiss(): void {
    this.#element.hidden = true;
    document.getElementById(`change-${this.#job!.package}`)?.focus();
  }
}
