import { read } from '../../browser/ui/api.mjs';
import { byId, el } from '../../browser/ui/dom.mjs';
import { onClick } from '../../browser/ui/feedback.mjs';

// Not a link to the route, which would neither renew an expired token nor show a refusal.
onClick(byId('download-data'), async () => {
  const text = JSON.stringify(await read('/api/users/me/export'), null, 2);
  const href = URL.createObjectURL(new Blob([text], { type: 'application/json' }));
  el('a', { href, download: 'my-data.json' }).click();
  URL.revokeObjectURL(href);
});
