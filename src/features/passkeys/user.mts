import { showFact } from '../../browser/admin/shown-user.mjs';
import { el } from '../../browser/ui/dom.mjs';
import { usage } from '../../browser/ui/texts.mjs';

showFact('passkeys', ({ factors, details }) => [
  String(factors.passkeys),
  ...(details?.passkeys ?? []).map((each) =>
    el('div', { className: 'muted' }, [each.name, ...usage(each)].join(' · ')),
  ),
]);
