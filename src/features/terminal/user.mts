import { showFact } from '../../browser/admin/shown-user.mjs';
import { t } from '../../browser/ui/texts.mjs';

showFact('pin', ({ pinStatus }) => [t(`pin_${pinStatus}`)]);
