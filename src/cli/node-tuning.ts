import module from 'node:module';
import { setFlagsFromString } from 'node:v8';
import { packageFile } from '../lib/package';

/** Node 20 has neither. */
const compileCache = module as {
  enableCompileCache?: (folder: string) => unknown;
  flushCompileCache?: () => void;
};

/**
 * Most of a start goes into compiling packages, so Node keeps the result for the next one. It is
 * kept beside the code, since anyone may write to the temporary folder. A read-only one goes without.
 */
export function useCompileCache(): void {
  compileCache.enableCompileCache?.(packageFile('.cache', 'compiled'));
}

/** Call it once the code is loaded: with another flag, V8 accepts nothing that it compiled before. */
export function finishLoading(): void {
  compileCache.flushCompileCache?.();
  // With memory to spare, V8 lets garbage reach four times the live data before collecting it.
  setFlagsFromString('--heap-growing-percent=30');
}
