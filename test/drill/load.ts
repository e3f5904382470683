import { randomUUID } from 'node:crypto';
import { codeAt, TOTP_PATH } from '../support/factors';
import { sleep } from '../support/waiting';

const WORKERS = 4;
const MAX_ACCOUNTS = 5000;
const MAX_DURATION = 5 * 60_000;
const HUNG_AFTER = 15_000;
const [FIRST_PASSWORD, SECOND_PASSWORD] = ['the first password', 'the second password'];
const STEP = 30_000;

/**
 * Six digits come round again: about three spent codes in a million are also the right code of a
 * step that the server takes now, and it must let those in. One step more allows for a slow request.
 */
export function isRightAgain(code, { secret, enrolledAt }, now = Date.now()) {
  return [-1, 0, 1, 2]
    .map((steps) => now + steps * STEP)
    .filter((time) => Math.floor(time / STEP) > Math.floor(enrolledAt / STEP))
    .some((time) => codeAt(secret, time) === code);
}

/** Mixed load that writes down everything the server acknowledged, to hold it to that later. */
export class Load {
  accounts = [];
  violations: string[] = [];
  counts = { requests: 0, unavailable: 0, disconnected: 0, slowestMs: 0 };
  private isStopping = false;
  private workers;

  constructor(
    private urls: string[],
    private mayDisconnect,
    /** How many new accounts count as progress. */
    private stride,
  ) {
    const deadline = Date.now() + MAX_DURATION;
    this.workers = Array.from({ length: WORKERS }, async () => {
      while (!this.isStopping && this.accounts.length < MAX_ACCOUNTS && Date.now() < deadline)
        await this.live();
    });
  }

  /** The status, or 0 if no reply came. */
  async send(method, path, jar = {}, body?) {
    const url = this.urls[this.counts.requests++ % this.urls.length] + path;
    const cookie = Object.entries(jar)
      .map((pair) => pair.join('='))
      .join('; ');
    const startedAt = performance.now();
    try {
      const reply = await fetch(url, {
        method,
        headers: { cookie },
        body: body && JSON.stringify({ ...body, into: undefined }),
        signal: AbortSignal.timeout(HUNG_AFTER),
      });
      const text = await reply.text();
      if (reply.ok && body?.into) Object.assign(body.into, JSON.parse(text).payload);
      const cookies = reply.headers.getSetCookie();
      if (reply.ok)
        for (const [name, value] of cookies.map((line) => line.split(/[=;]/))) jar[name] = value;
      if (reply.status === 503) this.counts.unavailable++;
      if (reply.status === 503 && (cookies.length > 0 || !reply.headers.has('retry-after')))
        this.violations.push(`${path}: a 503 set a cookie, or lacked Retry-After`);
      return reply.status;
    } catch (error) {
      this.counts.disconnected++;
      if (error.name === 'TimeoutError') this.violations.push(`${path} hung`);
      else if (!this.mayDisconnect)
        this.violations.push(`${path} lost its connection: ${error.cause}`);
      return 0;
    } finally {
      this.counts.slowestMs = Math.max(
        this.counts.slowestMs,
        Math.round(performance.now() - startedAt),
      );
    }
  }

  /** True if acknowledged. An outage may fail a request, but never with a 401 or a 500. */
  private async acknowledged(method, path, jar, body?) {
    const status = await this.send(method, path, jar, body);
    if (![0, 200, 503].includes(status))
      this.violations.push(`${method} ${path} answered ${status}`);
    await sleep(status === 200 ? 5 : 100);
    return status === 200;
  }

  private async live() {
    const earlier = this.accounts.findLast(({ kept }) => kept);
    if (earlier) await this.acknowledged('GET', '/api/sessions/current', { ...earlier.kept });

    const person = {
      first_name: 'Drill',
      last_name: 'User',
      email: `${randomUUID()}@example.com`,
      password: FIRST_PASSWORD,
    };
    if (!(await this.acknowledged('POST', '/api/sessions/register', {}, person))) return;
    const account = {
      email: person.email,
      passwords: [FIRST_PASSWORD],
      kept: undefined,
      ended: [],
    };
    const willEnrol = this.accounts.push(account) % 2 === 1;

    const [kept, loggedOut, outlived] = [{}, {}, {}];
    for (const jar of [kept, loggedOut, outlived]) {
      if (!(await this.acknowledged('POST', '/api/sessions/login', jar, person))) return;
      await this.acknowledged('GET', '/api/sessions/current', jar);
    }
    account.kept = kept;
    await this.acknowledged('POST', '/api/sessions/refresh', kept);
    if (await this.acknowledged('POST', '/api/sessions/logout', { ...loggedOut }))
      account.ended.push(loggedOut);

    // Without an acknowledgement, either password is a correct outcome.
    account.passwords.push(SECOND_PASSWORD);
    if (
      await this.acknowledged('PUT', '/api/users/me/password', kept, {
        current_password: FIRST_PASSWORD,
        password: SECOND_PASSWORD,
      })
    ) {
      account.passwords.shift();
      account.ended.push(outlived);
      if (willEnrol) await this.enrol(account);
    }
  }

  private async enrol(account) {
    const { kept, email } = account;
    // `into` receives the reply's payload.
    const into = {};
    if (
      !(await this.acknowledged('POST', TOTP_PATH, kept, {
        current_password: SECOND_PASSWORD,
        into,
      }))
    )
      return;
    const enrolledAt = Date.now();
    const code = codeAt(into.secret, enrolledAt);
    // Without an acknowledgement, it may be on or off.
    account.totp = { isCertain: false, spent: [], secret: into.secret, enrolledAt };
    if (!(await this.acknowledged('PUT', TOTP_PATH, kept, { code, into }))) return;
    const [first, spare] = into.recoveryCodes;
    Object.assign(account.totp, { isCertain: true, spent: [code], spare });
    if (
      await this.acknowledged(
        'POST',
        '/api/sessions/login',
        {},
        { email, password: SECOND_PASSWORD, code: first },
      )
    ) {
      account.totp.spent.push(first);
    }
  }

  /** Waits until writes are being acknowledged again. */
  async makesProgress() {
    const target = this.accounts.length + this.stride;
    const deadline = Date.now() + 60_000;
    while (this.accounts.length < target) {
      if (Date.now() > deadline) throw new Error('The server did not come back by itself');
      await sleep(20);
    }
  }

  async stop() {
    this.isStopping = true;
    await Promise.all(this.workers);
  }

  /** Stops the load, and checks every acknowledged write on every instance. */
  async audit() {
    await this.stop();
    await sleep(1000);
    const counts = { ...this.counts };
    this.mayDisconnect = false;
    const expectEverywhere = async (expected, complaint, ...request) => {
      for (let n = 0; n < this.urls.length; n++) {
        const status = await this.send(...request);
        if (status !== expected) this.violations.push(`${complaint} (it answered ${status})`);
      }
    };
    for (const { email, passwords, kept, ended, totp } of this.accounts) {
      for (const code of totp?.isCertain ? [undefined, ...totp.spent] : []) {
        if (isRightAgain(code, totp)) continue;
        const body = { email, password: SECOND_PASSWORD, code };
        await expectEverywhere(
          401,
          `${email} ${code ? `has a spent code of ${code.length} characters that works` : 'lost its factor'}`,
          'POST',
          '/api/sessions/login',
          {},
          body,
        );
      }
      const code = totp && (totp.spare ?? codeAt(totp.secret, Date.now() + STEP));
      const logins = [];
      for (const password of passwords)
        logins.push(await this.send('POST', '/api/sessions/login', {}, { email, password, code }));
      if (!logins.includes(200))
        this.violations.push(
          `${email} lost its registration or its password (it answered ${logins.join(', ')})`,
        );
      for (const [method, path] of [
        ['GET', '/api/sessions/current'],
        ['POST', '/api/sessions/refresh'],
      ]) {
        if (kept) await expectEverywhere(200, `${email} was signed out`, method, path, kept);
        for (const jar of ended)
          await expectEverywhere(
            401,
            `${email} has an ended session that is alive`,
            method,
            path,
            jar,
          );
      }
    }
    return {
      ...counts,
      registrations: this.accounts.length,
      passwordChanges: this.accounts.filter(({ passwords }) => passwords[0] === SECOND_PASSWORD)
        .length,
      spentCodes: this.accounts.flatMap(({ totp }) => totp?.spent ?? []).length,
      endedSessions: this.accounts.flatMap(({ ended }) => ended).length,
      violations: this.violations,
    };
  }
}
