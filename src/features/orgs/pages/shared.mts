import { base } from '../../../browser/ui/api.mjs';
import { textIfAny } from '../../../browser/ui/texts.mjs';

export const orgPage = (id: string): string => `${base}/orgs/members?id=${encodeURIComponent(id)}`;

export const roleName = (role: string): string => textIfAny(`orgs.roles.${role}`) ?? role;

/** The rest stays as it is, so that nobody loses their place in a long list. */
export function dropItem(item: HTMLElement): void {
  item.parentElement?.focus({ preventScroll: true });
  item.remove();
}

/** The organisation that this page's address names. */
export const orgId = new URLSearchParams(location.search).get('id') ?? '';
