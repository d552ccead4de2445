/** Counts what a shutdown waits for besides open connections: controllers, listeners and mounted requests. */
export class Work {
  #pending = 0;

  get idle(): boolean {
    return this.#pending === 0;
  }

  /** Returns the function that ends it, which may be called more than once. */
  begin(): () => void {
    let open = true;
    this.#pending++;
    return () => {
      if (open) this.#pending--;
      open = false;
    };
  }
}
