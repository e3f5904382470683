import { showFact } from '../../browser/admin/shown-user.mjs';
import { t } from '../../browser/ui/texts.mjs';

showFact('providers', ({ providers }) => [
  providers.map(({ name, email }) => (email ? `${name} (${email})` : name)).join(', ') || t('none'),
]);
