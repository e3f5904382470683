import { hash } from 'node:crypto';

const PAGE = 64 * 1024;

// A record is the length of its text in two bytes, whether it was used, its key, and the text.
const [USED_AT, KEY_AT, TEXT_AT] = [2, 3, 35];

export type CacheKey = string & { readonly isDigest: true };

export const cacheKeyOf = (text: string): CacheKey => hash('sha256', text, 'binary') as CacheKey;

export interface Packing<Value> {
  pack: (value: Value) => string;
  unpack: (text: string) => Value;
}

interface Page {
  /** The place of its first byte. */
  start: number;
  bytes: Buffer;
  filled: number;
}

interface Stored {
  key: CacheKey;
  text: string;
  wasUsed: boolean;
}

const textAt = (bytes: Buffer, at: number): string =>
  bytes.toString('utf8', at + TEXT_AT, at + TEXT_AT + bytes.readUInt16LE(at));

/**
 * A cache that drops its oldest entry when it is full. The values are text in buffers, because V8
 * lets its heap grow to four times what is alive there. One that outgrows a page is not kept.
 */
export class PackedCache<Value> {
  private readonly places = new Map<CacheKey, number>();
  private readonly pages: Page[] = [];
  /** Records are added to the last of these pages, and taken from the first. */
  private readonly queue: Page[] = [];
  private readonly spare: Page[] = [];
  private oldestAt = 0;
  private added = 0;
  private taken = 0;

  constructor(
    private readonly capacity: number,
    private readonly packing: Packing<Value>,
  ) {}

  get size(): number {
    return this.places.size;
  }

  get(key: CacheKey): Value | undefined {
    const place = this.places.get(key);
    if (place === undefined) return undefined;
    const bytes = this.pages[Math.floor(place / PAGE)]?.bytes;
    if (!bytes) return undefined;
    bytes[(place % PAGE) + USED_AT] = 1;
    return this.packing.unpack(textAt(bytes, place % PAGE));
  }

  set(key: CacheKey, value: Value): void {
    this.add({ key, text: this.packing.pack(value), wasUsed: true });
    // A record that was replaced or deleted still takes room until its turn comes.
    while (this.size > this.capacity || this.added - this.taken > 2 * this.capacity) {
      const oldest = this.takeOldest();
      if (oldest) this.delete(oldest.key);
    }
  }

  delete(key: CacheKey): void {
    this.places.delete(key);
  }

  /** Keeps, and gives one by one, what `renew` makes of each entry used since the last sweep. */
  *sweep(renew: (value: Value) => Value | undefined): Generator<[CacheKey, Value]> {
    for (const end = this.added; this.taken < end;) {
      const oldest = this.takeOldest();
      if (!oldest) continue;
      const { key, text, wasUsed } = oldest;
      const value = wasUsed ? renew(this.packing.unpack(text)) : undefined;
      if (value === undefined) {
        this.delete(key);
        continue;
      }
      this.add({ key, text: this.packing.pack(value), wasUsed: false });
      yield [key, value];
    }
  }

  private add({ key, text, wasUsed }: Stored): void {
    const length = Buffer.byteLength(text);
    if (TEXT_AT + length > PAGE) {
      this.delete(key);
      return;
    }
    const page = this.pageWithRoomFor(TEXT_AT + length);
    const { bytes, filled: at } = page;
    bytes.writeUInt16LE(length, at);
    bytes[at + USED_AT] = Number(wasUsed);
    bytes.write(key, at + KEY_AT, 'binary');
    bytes.write(text, at + TEXT_AT);
    page.filled += TEXT_AT + length;
    this.places.set(key, page.start + at);
    this.added++;
  }

  private pageWithRoomFor(length: number): Page {
    const last = this.queue.at(-1);
    if (last && last.filled + length <= PAGE) return last;
    const start = this.pages.length * PAGE;
    const page = this.spare.pop() ?? { start, bytes: Buffer.alloc(PAGE), filled: 0 };
    this.pages[page.start / PAGE] = page;
    this.queue.push(page);
    return page;
  }

  /** Undefined for a record that was replaced or deleted. Else add or delete its key at once. */
  private takeOldest(): Stored | undefined {
    const [page, at] = [this.queue[0], this.oldestAt];
    if (!page) throw new Error('The cache has no record to take');
    const { bytes } = page;
    this.taken++;
    this.oldestAt += TEXT_AT + bytes.readUInt16LE(at);
    if (this.oldestAt === page.filled) {
      this.queue.shift();
      this.spare.push(page);
      this.oldestAt = page.filled = 0;
    }
    const key = bytes.toString('binary', at + KEY_AT, at + TEXT_AT) as CacheKey;
    if (this.places.get(key) !== page.start + at) return undefined;
    return { key, text: textAt(bytes, at), wasUsed: bytes[at + USED_AT] === 1 };
  }
}
