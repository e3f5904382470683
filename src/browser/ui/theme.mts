import { api } from './api.mjs';

const root = document.documentElement;

export const isDark = (): boolean =>
  root.dataset.theme === 'dark' ||
  (root.dataset.theme === 'system' && matchMedia('(prefers-color-scheme: dark)').matches);

/** The cookie lets the server render the next page in this theme, with no flash of the other. */
export async function chooseTheme(theme: string, isSignedIn: boolean): Promise<void> {
  root.dataset.theme = theme;
  const secure = location.protocol === 'https:' ? '; Secure' : '';
  document.cookie = `${root.dataset.themeCookie ?? ''}=${theme}; Path=/; Max-Age=31536000; SameSite=Lax${secure}`;
  document.dispatchEvent(new Event('themechange'));
  if (isSignedIn) await api.request('PUT', '/api/users/me', { theme });
}
