/** Runs the actions on one key one after another. */
export class Turns {
  readonly #last = new Map<string, Promise<unknown>>();

  take<T>(key: string, action: () => Promise<T>): Promise<T> {
    const outcome = (this.#last.get(key) ?? Promise.resolve()).then(action);
    const forget = () => this.#last.get(key) === settled && this.#last.delete(key);
    const settled: Promise<unknown> = outcome.then(forget, forget);
    this.#last.set(key, settled);
    return outcome;
  }

  /** Resolves when every action taken so far has ended. */
  async settle(): Promise<void> {
    await Promise.all(this.#last.values());
  }
}
