// Only bundlers come here, through the "module" condition in package.json. Galleta has native code
// and files that a bundle cannot hold, so this loads the installed package when the bundle runs.
import type * as Galleta from '../index';

function loadInstalled(): typeof Galleta {
  // Not an import, which a bundler would follow or rewrite.
  const modules = process.getBuiltinModule('node:module');
  for (const from of [process.argv[1], `${process.cwd()}/`]) {
    try {
      const load = modules.createRequire(from ?? '');
      return load('galleta') as typeof Galleta;
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code !== 'MODULE_NOT_FOUND' && code !== 'ERR_INVALID_ARG_VALUE') throw error;
    }
  }
  throw new Error(
    "Galleta cannot be bundled, and must be installed where the bundle runs. For esbuild add --external:galleta, and for Next.js add serverExternalPackages: ['galleta']",
  );
}

export const { createAuth, Refusal } = loadInstalled();
