// What registration and login let through, and who may list the users.
import { decodePart } from '../inspect/token.mjs';
import { mentions, newAccount, newPassword, type Account } from './account';
import { candidatesOf, cookiesOf, tokenOf } from './credentials';
import type { Exchange } from './exchange';
import {
  areAlike,
  countPeople,
  fieldsIn,
  isBroken,
  isMissing,
  isPage,
  isRecord,
  isRedirect,
  isRefusal,
  isSuccess,
  isUndecided,
  recordsIn,
} from './replies';
import { found, passed, skipped, type Outcome } from './results';
import type { Session, SessionsApi } from './sessions-api';

const ROLE_NAME = /^(rol|roles?)$/i;

const listsPeople = (reply: Exchange, own: Account): boolean =>
  isSuccess(reply) && (isPage(reply) ? mentions(reply.text, own) : countPeople(reply) > 0);

export async function openUsers(api: SessionsApi, { account }: Session): Promise<Outcome> {
  const reply = await api.users();
  if (listsPeople(reply, account)) return found('openUsers', [reply], String(countPeople(reply)));
  if (isUndecided(reply) || isBroken(reply)) return skipped('openUsers', 'undecided');
  const isGuarded = !isMissing(reply) && (isRefusal(reply) || isRedirect(reply));
  return isGuarded ? passed('openUsers') : skipped('openUsers', 'noUsers');
}

const rolesIn = (value: unknown): [string, string][] =>
  fieldsIn(value).flatMap(([name, role]): [string, string][] =>
    ROLE_NAME.test(name) && role ? [[name, JSON.stringify(role)]] : [],
  );

/** Each reply of a session, with the roles that it shows. */
const rolesOf = ({ current, login, key }: Session): [Exchange, [string, string][]][] => [
  [current ?? login, rolesIn(current?.json)],
  [login, rolesIn([login.json, decodePart(tokenOf(key) ?? '', 1)])],
];

export async function roleAtRegistration(api: SessionsApi, first: Session): Promise<Outcome> {
  const name = 'roleAtRegistration';
  // In the server's own spelling, which its schema may insist on.
  const [field = 'role', usual = ''] = rolesOf(first).flatMap(([, roles]) => roles)[0] ?? [];
  const admin = /^[^a-z]*[A-Z][^a-z]*$/.test(usual) ? 'ADMIN' : 'admin';
  const account = newAccount(api.target.fields);
  const registration = await api.register(account, {
    [field]: usual.startsWith('[') ? [admin] : admin,
  });
  if (isUndecided(registration) || isBroken(registration)) return skipped(name, 'undecided');
  if (isRefusal(registration)) {
    const isTaken = /exist|duplica|taken|already|en uso/i.test(registration.text);
    return isTaken ? skipped(name, 'noSecondAccount') : passed(name);
  }
  const session = await api.sessionFrom(await api.logIn(account), account);
  if (!session) return skipped(name, 'noSecondAccount');
  const list = await api.users(session.key);
  const listed = recordsIn(list.json).filter(({ email }) => email === account.email);
  // What is stored counts for more than the registration's reply, which may be an echo.
  const sources: ReturnType<typeof rolesOf> = [
    ...rolesOf(session),
    [list, rolesIn(listed)],
    [registration, rolesIn(registration.json)],
  ];
  const [reply, roles = []] = sources.find(([, shown]) => shown.length > 0) ?? [];
  if (reply) {
    const isAdmin = roles.some(([, role]) => /"admin"/i.test(role));
    return isAdmin ? found(name, [...new Set([registration, reply])]) : passed(name);
  }
  const opensMore = listsPeople(list, account) && isRefusal(await api.users(first.key));
  return opensMore ? found(name, [registration, list]) : skipped(name, 'noRole');
}

async function letsIn(api: SessionsApi, reply: Exchange, good: Session): Promise<boolean> {
  const hasToken = candidatesOf(reply).some(tokenOf);
  if (isRefusal(reply) && !hasToken) return false;
  const session = await api.sessionFrom(reply, good.account);
  const works = good.current ? session?.current : session;
  return works !== undefined && (hasToken || areAlike(reply, good.login));
}

/** Galleta tells the two apart in development only, where its cookie is not Secure. */
function isDevelopmentDetail(wrong: Exchange, { login }: Session): boolean {
  const isSecure = cookiesOf(login).some(({ attributes }) => attributes.has('secure'));
  const isGalleta = cookiesOf(login).some(({ value }) => {
    const audience = decodePart(value, 1)?.aud;
    return typeof audience === 'string' && audience.startsWith('galleta');
  });
  return isGalleta && !isSecure && isRecord(wrong.json) && wrong.json.code === 'INCORRECT_PASSWORD';
}

export async function* badLogins(api: SessionsApi, session: Session): AsyncGenerator<Outcome> {
  const password = newPassword();
  const wrong = await api.logIn({ ...session.account, password });
  if (await letsIn(api, wrong, session)) {
    yield found('wrongPassword', [wrong]);
    yield skipped('revealsAccounts', 'noRefusal');
    return;
  }
  yield isUndecided(wrong) ? skipped('wrongPassword', 'undecided') : passed('wrongPassword');
  const unknown = await api.logIn({ ...newAccount(api.target.fields), password });
  if ([wrong, unknown].some(isUndecided)) yield skipped('revealsAccounts', 'undecided');
  else if (areAlike(wrong, unknown)) yield passed('revealsAccounts');
  else if (isDevelopmentDetail(wrong, session)) yield skipped('revealsAccounts', 'development');
  else yield found('revealsAccounts', [wrong, unknown]);
}

/** It may replace the account's password, so nothing needs that after it. */
export async function duplicateEmail(
  api: SessionsApi,
  { account }: Session,
  first: Exchange,
): Promise<Outcome> {
  const name = 'duplicateEmail';
  // Only the email is the same, so that a unique username cannot be what refuses it.
  const twin = { ...newAccount(api.target.fields), email: account.email };
  const again = await api.register(twin, { email: account.email });
  if (isUndecided(again)) return skipped(name, 'undecided');
  if (isRefusal(again)) return passed(name);
  // A careful server answers alike, and tells the owner by mail.
  const mayHide =
    isRedirect(again) ||
    isPage(again) ||
    /check your (e?mail|inbox)|revis\S+ [ts]u (correo|e?mail)/i.test(again.text);
  if (!mayHide) return found(name, [first, again]);
  if (!areAlike(first, again)) return passed(name);
  const login = await api.logIn(twin);
  const session = await api.sessionFrom(login, twin);
  return session ? found(name, [first, again, login]) : skipped(name, 'sameAnswer');
}
