import path from 'node:path';

/** The build copies the templates and styles, so this holds in src/ and in dist/ alike. */
export const viewFolder = (name: 'templates' | 'static'): string => path.join(__dirname, name);

/** `_field` is one of the core's templates, and `features/NAME/account` a feature's. */
export const templateFile = (name: string): string =>
  path.join(name.includes('/') ? path.dirname(__dirname) : viewFolder('templates'), `${name}.eta`);

/** A name that no host application is likely to use. */
export const ASSETS = '/galleta-assets';
