import { LRUCache } from 'lru-cache';

/** With `max` in place of `maxSize`, the library would take the memory for every entry at once. */
export const newLru = <Value extends object>(entries: number): LRUCache<string, Value> =>
  new LRUCache({ maxSize: entries, sizeCalculation: () => 1 });
