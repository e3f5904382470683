import path from 'node:path';

/** The build copies the templates and styles, so this holds in src/ and in dist/ alike. */
export const viewFolder = (name: 'templates' | 'static'): string => path.join(__dirname, name);

/** A name that no host application is likely to use. */
export const ASSETS = '/galleta-assets';
