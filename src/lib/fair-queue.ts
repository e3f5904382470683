interface Waiter {
  resolve: () => void;
  reject: (reason: Error) => void;
}

/**
 * Runs a few tasks at a time. Each owner has a line of its own and the lines take turns, so a
 * flood from one owner delays another by one task, and fills nobody's place but its own.
 */
export class FairQueue {
  waiting = 0;
  private running = 0;
  /** A Map keeps its order, and a line that has been served goes to the back. */
  private readonly lines = new Map<string, Waiter[]>();

  constructor(
    private readonly width: number,
    private readonly maxWaiting: number,
    private readonly refusal: () => Error,
  ) {}

  async run<T>(owner: string, task: () => Promise<T>): Promise<T> {
    if (this.running < this.width) this.running++;
    else await this.waitInLine(owner);
    try {
      return await task();
    } finally {
      this.passTurnOn();
    }
  }

  private waitInLine(owner: string): Promise<void> {
    const line = this.lines.get(owner) ?? [];
    if (this.waiting >= this.maxWaiting) this.makeRoomFor(line);
    this.lines.set(owner, line);
    this.waiting++;
    return new Promise((resolve, reject) => line.push({ resolve, reject }));
  }

  /** The last in the longest line gives way, unless the newcomer's would then be the longest. */
  private makeRoomFor(line: Waiter[]): void {
    let longest = line;
    for (const other of this.lines.values()) if (other.length > longest.length) longest = other;
    if (longest.length <= line.length + 1) throw this.refusal();
    longest.pop()?.reject(this.refusal());
    this.waiting--;
  }

  private passTurnOn(): void {
    const [first] = this.lines;
    if (!first) {
      this.running--;
      return;
    }
    const [owner, line] = first;
    this.lines.delete(owner);
    line.shift()?.resolve();
    this.waiting--;
    if (line.length > 0) this.lines.set(owner, line);
  }
}
