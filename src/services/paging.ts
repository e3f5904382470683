import type { PageQuery } from '../repositories/store';

const BATCH = 500;

export interface Page<Item> {
  items: Item[];
  nextCursor: string | null;
  /** Over all pages, if it was asked for. */
  total?: number;
}

/** `found` was read with a limit of one more, which shows whether another page follows. */
export function pageOf<Item extends { id: string }>(found: Item[], limit: number): Page<Item> {
  const items = found.slice(0, limit);
  return { items, nextCursor: found.length > limit ? (items.at(-1)?.id ?? null) : null };
}

/** Walks a whole list, a batch at a time. */
export async function* batchesOf<Item extends { id: string }>(
  list: (query: PageQuery) => Promise<Item[]>,
): AsyncGenerator<Item[]> {
  let beforeId: string | undefined;
  do {
    const batch = await list({ limit: BATCH, beforeId });
    if (batch.length > 0) yield batch;
    beforeId = batch[BATCH - 1]?.id;
  } while (beforeId);
}
