import { api, base, viewerId } from '../ui/api.mjs';
import { byId, find } from '../ui/dom.mjs';
import { onClick } from '../ui/feedback.mjs';
import { clearSecretsOnLeaving } from '../ui/secrets.mjs';
import { chooseTheme, isDark } from '../ui/theme.mjs';
import { keepTypedAcrossLanguages } from '../ui/typed.mjs';
import { leaveAfter, watchViewer } from '../ui/viewer.mjs';

keepTypedAcrossLanguages();
clearSecretsOnLeaving();

// An open page shows nobody's data, and some end the session themselves, as a reset does.
const viewer = viewerId();
if (viewer && document.documentElement.dataset.needsSession === 'true') watchViewer(viewer);

const toggle = byId('toggle-theme');
onClick(toggle, () => chooseTheme(isDark() ? 'light' : 'dark', toggle.dataset.save === 'true'));

document.querySelectorAll('.reveal').forEach((button) => {
  const input = find('input', HTMLInputElement, button.parentElement ?? button);
  const show = (isShown: boolean): void => {
    input.type = isShown ? 'text' : 'password';
    button.ariaPressed = String(isShown);
  };
  button.addEventListener('click', () => {
    show(input.type === 'password');
  });
  // A browser would remember a sent text field for its suggestions.
  for (const event of ['submit', 'reset']) {
    input.form?.addEventListener(event, () => {
      show(false);
    });
  }
});

document.querySelectorAll('[data-close]').forEach((button) => {
  button.addEventListener('click', () => button.closest('dialog')?.close());
});

const signOut = document.getElementById('sign-out');
if (signOut) onClick(signOut, () => leaveAfter(api.logout(), `${base}/login`));
