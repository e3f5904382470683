import type { Language } from '../../models/records';
import type { ShownFeature } from '../feature-ui';
import { en } from './en';
import { es } from './es';

function merged(first: object, second: object): object {
  const all: Record<string, unknown> = { ...first };
  for (const [key, value] of Object.entries(second) as [string, object][]) {
    const before = all[key];
    if (typeof before === 'string') throw new Error(`Two texts are called ${key}`);
    all[key] = before ? merged(before, value) : value;
  }
  return all;
}

/** The core's texts and those of every feature, as one tree. */
export function textsIn(language: Language, features: ShownFeature[]): object {
  // With organisations, whatever ends a user's sessions also withdraws their invitations.
  const hasOrgs = features.some(({ name, view }) => name === 'orgs' && view);
  const core = { en, es }[language](hasOrgs);
  return features
    .flatMap(({ ui }) => ui ?? [])
    .map(({ texts }) => ({ ...texts[language], apiWords: language === 'es' ? texts.apiEs : {} }))
    .reduce(merged, core);
}
