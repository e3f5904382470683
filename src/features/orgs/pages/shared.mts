import { base } from '../../../browser/ui/api.mjs';
import { t } from '../../../browser/ui/texts.mjs';
import type { OrgRole } from '../client.mjs';

export const orgPage = (id: string): string => `${base}/orgs/members?id=${encodeURIComponent(id)}`;

export const roleName = (role: OrgRole): string => t(`orgs.roles.${role}`);

/** The rest stays as it is, so that nobody loses their place in a long list. */
export function dropItem(item: HTMLElement): void {
  item.parentElement?.focus({ preventScroll: true });
  item.remove();
}
