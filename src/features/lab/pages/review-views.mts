import { badge, el } from '../../../browser/ui/dom.mjs';
import { t, textsUnder } from '../../../browser/ui/texts.mjs';
import { explainClaims } from '../inspect/claims.mjs';
import type { Finding, Remark } from '../inspect/rules.mjs';
import type { Claims } from '../inspect/token.mjs';

export function claimRows(claims: Claims): HTMLElement[] {
  const lines = explainClaims(claims, textsUnder('inspect.claims'), document.documentElement.lang);
  return lines.map(({ name, json, inWords, meaning }) =>
    el(
      'div',
      {},
      el('dt', {}, name),
      el(
        'dd',
        {},
        el('code', {}, json),
        inWords && el('strong', {}, inWords),
        el('small', {}, meaning),
      ),
    ),
  );
}

export function findingItems(findings: Finding[]): HTMLElement[] {
  return findings.map(({ rule, severity, what }) => {
    const text = (part: string): string => t(`inspect.rules.${rule}.${part}`, { what });
    const isSerious = severity === 'serious';
    return el(
      'li',
      { className: isSerious ? 'serious' : '' },
      el('h3', {}, badge(t(`inspect.${severity}`), isSerious ? 'bad' : ''), ' ', text('title')),
      el('p', {}, text('why')),
      el('p', { className: 'muted' }, el('strong', {}, t('inspect.mend')), ' ', text('mend')),
    );
  });
}

export function remarkViews(remarks: Remark[]): HTMLElement[] {
  return remarks.flatMap(({ kind, cookieName, findings }) => [
    el(
      'p',
      {},
      cookieName && el('strong', {}, `Cookie ${cookieName}. `),
      t(`inspect.others.${kind}`),
    ),
    ...(findings.length > 0
      ? [el('ul', { className: 'findings' }, ...findingItems(findings))]
      : []),
  ]);
}
