/** A base class for events. Any object can be dispatched; one of this class can also be stopped. */
export class Event {
  #stopped = false;

  /** No further listener hears of this event. */
  stopPropagation(): void {
    this.#stopped = true;
  }

  isPropagationStopped(): boolean {
    return this.#stopped;
  }
}
