// Where a host application has mounted the router. Express tells a router only with a request.
import type { Request } from 'express';
import { propertyOf } from '../errors';

/** Not a pattern, whose match would be one visitor's choice. */
const PLAIN_PATH = /^(\/[\w.~@-]+)*$/;

function plain(path: unknown): string | undefined {
  const bare = typeof path === 'string' ? path.replace(/\/+$/, '') : undefined;
  return bare !== undefined && PLAIN_PATH.test(bare) ? bare : undefined;
}

function pathOf(layer: unknown): string | undefined {
  const regexp = propertyOf(layer, 'regexp');
  // Express 4 keeps only the expression that it made of the path.
  if (regexp instanceof RegExp) {
    const [first = ''] = regexp.source.split('\\/?(?=\\/|$)');
    return plain(first.replace(/^(\(\?:)?\^/, '').replaceAll('\\', ''));
  }
  return propertyOf(layer, 'slash') ? '' : plain([propertyOf(layer, 'rawPath')].flat()[0]);
}

/** A router is a function, with its layers as a property. */
const fieldOf = (holder: unknown, name: string): unknown =>
  holder ? (holder as Record<string, unknown>)[name] : undefined;

function pathWithin(outer: unknown, router: unknown, visited: Set<unknown>): string | undefined {
  if (outer === router) return '';
  // In Express 4, reading `app.router` throws.
  const own = fieldOf(outer, fieldOf(outer, 'lazyrouter') ? '_router' : 'router');
  const stack = fieldOf(own ?? outer, 'stack');
  if (!Array.isArray(stack) || visited.has(outer)) return undefined;
  visited.add(outer);
  for (const layer of stack) {
    const rest = pathWithin(propertyOf(layer, 'handle'), router, visited);
    const path = rest === undefined ? undefined : pathOf(layer);
    if (path !== undefined) return path + (rest ?? '');
  }
  return undefined;
}

/** Looks in this application, and then in those that it is mounted on. */
function pathFrom(app: unknown, router: unknown): string | undefined {
  if (!app) return undefined;
  const path = pathWithin(app, router, new Set());
  if (path === undefined) return pathFrom(fieldOf(app, 'parent'), router);
  let above = '';
  for (let inner: unknown = app; inner; inner = fieldOf(inner, 'parent')) {
    above = (plain([fieldOf(inner, 'mountpath')].flat()[0]) ?? '') + above;
  }
  return above + path;
}

export class HostMount {
  private seen = '';

  /** For a router that Express does not show, such as one inside a function of the host's. */
  note(mountPath: string): void {
    this.seen = plain(mountPath) ?? this.seen;
  }

  pathOf(router: unknown, { app }: Request): string {
    return pathFrom(app, router) ?? this.seen;
  }
}
