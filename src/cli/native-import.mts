/** In a CommonJS file the compiler turns import() into require(), which refuses a top-level await. */
export const nativeImport = (url: string): Promise<unknown> => import(url);
