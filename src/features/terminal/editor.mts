import { editorChecks } from '../../browser/admin/user-editor.mjs';
import { needsName } from './needs-name.mjs';

editorChecks.push((values, changes, user) => {
  const losesName = changes.username !== undefined && user && user.pinStatus !== 'none';
  if ((values.pin?.trim() || losesName) && !values.username?.trim()) throw needsName();
});
