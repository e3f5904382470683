import { showFact } from '../../browser/admin/shown-user.mjs';
import { t } from '../../browser/ui/texts.mjs';

showFact('totp', ({ factors }) => [
  factors.totp ? `${t('on')} · ${t('codesLeft', { count: factors.recoveryCodes })}` : t('off'),
]);
