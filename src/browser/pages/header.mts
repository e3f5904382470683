import { api, base } from '../ui/api.mjs';
import { byId } from '../ui/dom.mjs';
import { onClick } from '../ui/feedback.mjs';
import { chooseTheme, isDark } from '../ui/theme.mjs';

const toggle = byId('toggle-theme');
onClick(toggle, () => chooseTheme(isDark() ? 'light' : 'dark', toggle.dataset.save === 'true'));

const signOut = document.getElementById('sign-out');
if (signOut) {
  onClick(signOut, async () => {
    await api.logout();
    location.assign(`${base}/login`);
  });
}
