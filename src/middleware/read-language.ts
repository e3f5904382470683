import type { Request } from 'express';
import type { CookieConfig } from '../config/cookies';
import { LANGUAGES, type Language } from '../models/records';
import { cookieValues } from './read-tokens';

export const LANGUAGE_COOKIE = 'galleta_lang';

export const knownLanguage = (wanted: unknown): Language | undefined =>
  LANGUAGES.find((known) => known === wanted);

/** The one chosen on a page, and otherwise the browser's. */
export const languageOf = (req: Request, { prefix }: CookieConfig): Language =>
  knownLanguage(cookieValues(req, [prefix + LANGUAGE_COOKIE])[0]) ??
  knownLanguage(req.acceptsLanguages(...LANGUAGES)) ??
  'en';
