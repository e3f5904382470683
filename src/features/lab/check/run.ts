import { badLogins, duplicateEmail, openUsers, roleAtRegistration } from './account-checks';
import { Client, LIMITS, type Limits } from './client';
import type { Exchange } from './exchange';
import { holdsPassword, isBroken, isSuccess } from './replies';
import { CannotCheck, found, LEVELS, passed, skipped, type Name, type Outcome } from './results';
import { acceptsForgery, loggingOut, openCurrent } from './session-checks';
import { SessionsApi } from './sessions-api';
import { targetOf, type CheckOptions } from './target';
import { tokenChecks, WORKBENCH_RULES } from './token-checks';

const MAX_PROOFS = 3;

export interface Run {
  /** One for each name. */
  outcomes: Outcome[];
  /** Why it ended early. */
  stop?: CannotCheck;
  requests: number;
  /** The emails of the accounts that it made. One that was made with no fields is ''. */
  createdEmails: string[];
}

/** Express 5 leaves `req.body` undefined without a body, and Express 4 makes it `{}`. */
async function sendNothing(
  { client, createdEmails }: SessionsApi,
  login: Exchange,
  registration: Exchange,
): Promise<void> {
  for (const {
    request: { method, path },
  } of [login, registration]) {
    for (const body of [undefined, {}]) {
      const reply = await client.send({ method, path, body });
      if (path === registration.request.path && isSuccess(reply)) createdEmails.add('');
      if (isBroken(reply)) break;
    }
  }
}

/** What most often brings a server down comes last, so that the rest has been judged by then. */
async function* checks(api: SessionsApi): AsyncGenerator<Outcome> {
  const { registration, session } = await api.registerAndLogIn();
  const { account } = session;
  yield* tokenChecks(session, api.target.url.protocol === 'https:');
  yield await openUsers(api, session);
  yield await roleAtRegistration(api, session);
  yield passed('hashInReply');
  yield* badLogins(api, session);
  // A server that keeps one session a user, or one for all, has replaced the first by now.
  const fresh = (await api.sessionFrom(await api.logIn(account), account)) ?? session;
  yield await duplicateEmail(api, session, registration);
  yield await openCurrent(api, fresh);
  yield await acceptsForgery(api, fresh);
  yield* loggingOut(api, fresh);
  await sendNothing(api, session.login, registration);
  // Shows whether it outlived that.
  if (api.client.log.at(-1)?.noReply) await api.current(fresh.key);
  yield passed('serverError');
}

/** What any reply can show, whichever check asked for it. */
function acrossReplies(log: Exchange[], hasStopped: boolean): Outcome[] {
  const byRoute = (replies: Exchange[]): Exchange[] =>
    replies.filter(
      (reply, index) =>
        replies.findIndex(({ request }) => request.path === reply.request.path) === index,
    );
  const leaks = byRoute(log.filter(holdsPassword));
  const broken = hasStopped ? log.slice(-1) : byRoute(log.filter(isBroken));
  const pathsOf = (replies: Exchange[]): string =>
    replies.map(({ request }) => request.path).join(', ');
  const failure = found('serverError', broken.slice(0, MAX_PROOFS), pathsOf(broken));
  return [
    ...(leaks.length > 0 ? [found('hashInReply', leaks.slice(0, MAX_PROOFS), pathsOf(leaks))] : []),
    ...(broken.length > 0
      ? [hasStopped ? { ...failure, level: 'serious' as const } : failure]
      : []),
  ];
}

export async function runChecks(
  url: string,
  options: CheckOptions,
  limits: Limits = LIMITS,
): Promise<Run> {
  let api: SessionsApi | undefined;
  const all: Outcome[] = [];
  let stop: CannotCheck | undefined;
  try {
    const target = targetOf(url, options);
    api = new SessionsApi(new Client(target, limits), target);
    for await (const outcome of checks(api)) all.push(outcome);
  } catch (error) {
    if (!(error instanceof CannotCheck)) throw error;
    stop = error;
  }
  const log = api?.client.log ?? [];
  all.unshift(...acrossReplies(log, stop?.reason === 'stopped'));
  const names = new Set([
    ...(Object.keys(LEVELS) as Name[]),
    ...WORKBENCH_RULES,
    ...all.map(({ name }) => name),
  ]);
  return {
    outcomes: [...names].map(
      (name) => all.find((outcome) => outcome.name === name) ?? skipped(name, 'notReached'),
    ),
    stop,
    requests: log.length,
    createdEmails: [...(api?.createdEmails ?? [])],
  };
}
