// What one sign-in page hands to the next. An email in the URL would end up in logs.
const KEY = 'galleta_email';

/** A browser can be set to refuse storage, and signing in must work there too. */
export function ifStorageWorks<Result>(use: () => Result): Result | undefined {
  try {
    return use();
  } catch {
    return undefined;
  }
}

export function handOnEmail(email: string): void {
  ifStorageWorks(() => {
    sessionStorage.setItem(KEY, email);
  });
}

/** Fills an empty input with the email last typed on such a page, and keeps it on leaving by a link. */
export function carryEmail(input: HTMLInputElement): void {
  ifStorageWorks(() => {
    input.value ||= sessionStorage.getItem(KEY) ?? '';
    sessionStorage.removeItem(KEY);
  });
  document.addEventListener('click', ({ target }) => {
    const isLink = target instanceof Element && target.closest('a');
    // Anything else may be a password in the wrong box.
    if (!isLink || !/.@.+\../.test(input.value)) return;
    handOnEmail(input.value);
  });
}
