/** A name that no host application is likely to use. */
export const ASSETS = '/galleta-assets';
