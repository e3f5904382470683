import { onAccount } from '../../browser/account/me.mjs';
import { profileChecks } from '../../browser/account/profile.mjs';
import { needsName } from './needs-name.mjs';

let hasPin = false;
onAccount(({ pinStatus }) => {
  hasPin = pinStatus !== 'none';
});

profileChecks.push(({ username }) => {
  if (hasPin && username?.trim() === '') throw needsName();
});
