// What is typed to prove who one is must not wait in a page for the next person.

export const isSecret = ({ name, autocomplete }: HTMLInputElement | HTMLSelectElement): boolean =>
  /password|one-time-code/.test(autocomplete) || /^(pin|code)$|password/.test(name);

export function clearSecrets(within: ParentNode = document): void {
  within.querySelectorAll('input').forEach((input) => {
    if (isSecret(input)) input.value = '';
  });
}

export function clearSecretsOnLeaving(): void {
  document.querySelectorAll('dialog').forEach((dialog) => {
    dialog.addEventListener('close', () => {
      clearSecrets(dialog);
    });
  });
  // A browser may keep the whole page for its Back button.
  addEventListener('pagehide', () => {
    clearSecrets();
  });
}
