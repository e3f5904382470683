import type { Language } from '../../models/records';

/** What the features add to the core's sentences that list kinds of credential. */
export interface Mentioned {
  /** What the account page sets. */
  settings: string[];
  /** What is typed in place of a password. */
  secrets: string[];
  /** What goes when an administrator clears the second factors. */
  factors: string[];
  /** What goes with the sessions at a disabling, a ban, and an administrator's change of a way in. */
  disable: string[];
  /** What goes with an API key. */
  withKey: string[];
  /** What goes with the sessions at a first entry by mail, besides the ways in. */
  claim: string[];
  /** What goes at a password reset. */
  reset: string[];
  /** What goes when an administrator secures the account. */
  secure: string[];
  /** The same, said to an owner who does it. */
  ownSecure: string[];
}

type Join = (...items: string[]) => string;

export function listsIn(language: Language): { and: Join; or: Join } {
  // British English puts no comma before the last item.
  const locale = language === 'en' ? 'en-GB' : language;
  return {
    and: (...items) => new Intl.ListFormat(locale).format(items),
    or: (...items) => new Intl.ListFormat(locale, { type: 'disjunction' }).format(items),
  };
}
