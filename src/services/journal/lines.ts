import { waitAtMost } from '../../lib/deadline';

/** Lets the work of one instance take turns by name, in the order that it came. */
export class Lines {
  private readonly lastInLine = new Map<string, Promise<void>>();

  /** A turn that lasts longer than `timeout` no longer holds the next one up. */
  constructor(private readonly timeout: number) {}

  /** Resolves when it is the caller's turn, which ends with `done`. */
  async takeTurn(name: string, done: Promise<void>): Promise<void> {
    const ahead = this.lastInLine.get(name) ?? Promise.resolve();
    const over = ahead.then(async () => {
      await waitAtMost(done, this.timeout);
      if (this.lastInLine.get(name) === over) this.lastInLine.delete(name);
    });
    this.lastInLine.set(name, over);
    await ahead;
  }
}
