import { HOW_TO_ENCODE, isDecodable } from '../../lib/percent-encoding';

/** A server tells only its wire version, and the driver refuses the old ones. */
const TOO_OLD = /maximum wire version (\d+).*\(MongoDB ([\d.]+)\)/;
const RELEASES: Record<string, string | undefined> = {
  4: '3.2',
  5: '3.4',
  6: '3.6',
  7: '4.0',
  8: '4.2',
};

/** Why the connection failed, without the password, and with the likely remedy. */
export function explainFailure(message: string, url: string): string {
  const [, wireVersion = '', oldest] = TOO_OLD.exec(message) ?? [];
  if (oldest) {
    const release = RELEASES[wireVersion];
    return `the server is ${release ? `MongoDB ${release}` : 'too old'}, and Galleta needs MongoDB ${oldest} or later`;
  }

  // Azure writes an @ into appName, where it ends no password.
  const login = /\/\/(.*)@/s.exec(url.replace(/[?&]appName=[^&]*/i, ''))?.[1] ?? '';
  const [user = '', password = ''] = login.split(/:(.*)/s);
  // A badly escaped password can be read as a host name, and so turn up in the driver's message.
  if (/[@/:?#[\]]/.test(user + password) || !isDecodable(login)) return HOW_TO_ENCODE;

  const safe = password ? message.replaceAll(password, '***') : message;
  if (message.includes('URI malformed')) return `${safe}; write a % as %25`;
  if (!/authentication failed|bad auth/i.test(message)) return safe;
  const hints = [
    password.includes('%') && 'If the password itself holds a %, percent-encode it as %25.',
    !/authSource=/i.test(url) &&
      "If this is a root user, as Docker's MONGO_INITDB_ROOT_USERNAME makes, add ?authSource=admin",
  ];
  return [safe, ...hints].filter(Boolean).join(' ');
}
