import type { Language } from '../../models/records';
import type { ShownFeature } from '../feature-ui';
import { en } from './en';
import { es } from './es';
import type { Mentioned } from './lists';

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
  const listed = (list: keyof Mentioned): string[] =>
    features
      .flatMap(({ ui, view }) => [ui?.texts.mentions, view && ui?.texts.mentionsWhileOn])
      .flatMap((mentions) => mentions?.[list] ?? [])
      .sort((one, other) => one.order - other.order)
      .map((mention) => mention[language]);
  const core = { en, es }[language]({
    settings: listed('settings'),
    secrets: listed('secrets'),
    factors: listed('factors'),
    disable: listed('disable'),
    withKey: listed('withKey'),
    claim: listed('claim'),
    reset: listed('reset'),
    secure: listed('secure'),
    ownSecure: listed('ownSecure'),
  });
  return features
    .flatMap(({ ui }) => ui ?? [])
    .map(({ texts }) => ({ ...texts[language], apiWords: language === 'es' ? texts.apiEs : {} }))
    .reduce(merged, core);
}
