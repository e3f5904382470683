export const HOW_TO_ENCODE =
  'percent-encode the special characters in its user name and password: %25 for %, %40 for @, %3A for :, %2F for /, %3F for ? and %23 for #';

/** False for text with a % that stands for itself. */
export function isDecodable(text: string): boolean {
  try {
    decodeURIComponent(text);
    return true;
  } catch {
    return false;
  }
}
