import { api, base } from '../ui/api.mjs';
import { byId, find } from '../ui/dom.mjs';
import { onClick } from '../ui/feedback.mjs';
import { clearSecretsOnLeaving } from '../ui/secrets.mjs';
import { chooseTheme, isDark } from '../ui/theme.mjs';
import { keepTypedAcrossLanguages } from '../ui/typed.mjs';

keepTypedAcrossLanguages();
clearSecretsOnLeaving();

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

const signOut = document.getElementById('sign-out');
if (signOut) {
  onClick(signOut, async () => {
    await api.logout();
    location.assign(`${base}/login`);
  });
}
