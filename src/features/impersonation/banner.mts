import { api, base, hasCode, userPage } from '../../browser/ui/api.mjs';
import { byId } from '../../browser/ui/dom.mjs';
import { onClick } from '../../browser/ui/feedback.mjs';

onClick(byId('end-impersonation'), async () => {
  await api.impersonation.end().catch((error: unknown) => {
    // Another tab has gone back already.
    if (!hasCode(error, 'NOT_IMPERSONATING')) throw error;
  });
  const { user } = byId('impersonation-banner').dataset;
  location.assign(user ? userPage(user) : `${base}/admin`);
});
