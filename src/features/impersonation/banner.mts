import { connection, base, hasCode, userPage } from '../../browser/ui/api.mjs';
import { byId } from '../../browser/ui/dom.mjs';
import { onClick } from '../../browser/ui/feedback.mjs';
import { leaveAfter } from '../../browser/ui/viewer.mjs';
import { impersonationClient } from './client.mjs';

const client = impersonationClient(connection);

onClick(byId('end-impersonation'), () => {
  const ending = client.impersonation.end().catch((error: unknown) => {
    // Another tab has gone back already.
    if (!hasCode(error, 'NOT_IMPERSONATING')) throw error;
  });
  const { user } = byId('impersonation-banner').dataset;
  return leaveAfter(ending, user ? userPage(user) : `${base}/admin`);
});
