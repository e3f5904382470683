import { showFact } from '../../browser/admin/shown-user.mjs';
import { editorChecks } from '../../browser/admin/user-editor.mjs';
import { PageError, t } from '../../browser/ui/texts.mjs';

showFact('pin', ({ pinStatus }) => [t(`pin_${pinStatus}`)]);

editorChecks.push((values, changes, user) => {
  const losesName = changes.username !== undefined && user && user.pinStatus !== 'none';
  if ((values.pin?.trim() || losesName) && !values.username?.trim()) {
    throw new PageError(t('errors.pinNeedsName'), 'username');
  }
});
