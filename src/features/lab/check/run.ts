import { badLogins, duplicateEmail, openUsers, roleAtRegistration } from './account-checks';
import { Client, LIMITS, type Limits } from './client';
import type { Exchange } from './exchange';
import { holdsPassword, isBroken, isSuccess } from './replies';
import { CannotCheck, found, LEVELS, passed, skipped, type Name, type Outcome } from './results';
import { acceptsForgery, loggingOut, openCurrent } from './session-checks';
import { targetOf, type CheckOptions } from './target';
import { tokenChecks, WORKBENCH_RULES } from './token-checks';
import { Visitor } from './visitor';

const MOST_PROOFS = 3;

export interface Run {
  /** One for each name. */
  outcomes: Outcome[];
  /** Why it ended early. */
  stop?: CannotCheck;
  requests: number;
  /** The emails of the accounts that it made. One that was made with no fields is ''. */
  left: string[];
}

/** Express 5 leaves `req.body` undefined without a body, and Express 4 makes it `{}`. */
async function sendNothing(
  { client, left }: Visitor,
  login: Exchange,
  registration: Exchange,
): Promise<void> {
  for (const {
    request: { method, path },
  } of [login, registration]) {
    for (const body of [undefined, {}]) {
      const reply = await client.send({ method, path, body });
      if (path === registration.request.path && isSuccess(reply)) left.add('');
      if (isBroken(reply)) break;
    }
  }
}

/** What most often brings a server down comes last, so that the rest has been judged by then. */
async function* checks(visitor: Visitor): AsyncGenerator<Outcome> {
  const { registration, session } = await visitor.enter();
  const { account } = session;
  yield* tokenChecks(session, visitor.target.url.protocol === 'https:');
  yield await openUsers(visitor, session);
  yield await roleAtRegistration(visitor, session);
  yield passed('hashInReply');
  yield* badLogins(visitor, session);
  // A server that keeps one session a user, or one for all, has replaced the first by now.
  const fresh = (await visitor.sessionFrom(await visitor.logIn(account), account)) ?? session;
  yield await duplicateEmail(visitor, session, registration);
  yield await openCurrent(visitor, fresh);
  yield await acceptsForgery(visitor, fresh);
  yield* loggingOut(visitor, fresh);
  await sendNothing(visitor, session.login, registration);
  // Shows whether it outlived that.
  if (visitor.client.log.at(-1)?.silence) await visitor.current(fresh.key);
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
  const failure = found('serverError', broken.slice(0, MOST_PROOFS), pathsOf(broken));
  return [
    ...(leaks.length > 0
      ? [found('hashInReply', leaks.slice(0, MOST_PROOFS), pathsOf(leaks))]
      : []),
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
  let visitor: Visitor | undefined;
  const all: Outcome[] = [];
  let stop: CannotCheck | undefined;
  try {
    const target = targetOf(url, options);
    visitor = new Visitor(new Client(target, limits), target);
    for await (const outcome of checks(visitor)) all.push(outcome);
  } catch (error) {
    if (!(error instanceof CannotCheck)) throw error;
    stop = error;
  }
  const log = visitor?.client.log ?? [];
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
    left: [...(visitor?.left ?? [])],
  };
}
