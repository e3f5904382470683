import { simpleParser } from 'mailparser';
import { SMTPServer } from 'smtp-server';
import { eventually, freePort } from './waiting';

/** A real SMTP server on loopback. While `refusal` is set, it answers `refusalCode` with that text. */
export async function startSmtp(port?) {
  port ??= await freePort();
  function refusalAt(step) {
    const reply = smtp.replies[step];
    return reply && Object.assign(new Error(reply.slice(4)), { responseCode: parseInt(reply) });
  }
  const server = new SMTPServer({
    authOptional: true,
    disabledCommands: ['STARTTLS'],
    disableReverseLookup: true,
    closeTimeout: 100,
    allowInsecureAuth: true,
    onAuth({ username, password }, _session, done) {
      smtp.logins.push(username);
      smtp.passwords.push(password);
      done(refusalAt('AUTH'), { user: username });
    },
    onConnect: (_session, done) => done(refusalAt('CONNECT')),
    onMailFrom: (_address, _session, done) => done(refusalAt('MAIL')),
    onRcptTo: (_address, _session, done) => done(refusalAt('RCPT')),
    async onData(stream, session, done) {
      // A sender that is killed, or this server's closing, leaves half a message.
      const mail = await simpleParser(stream).catch(() => undefined);
      if (!mail) return done(new Error('The message is incomplete'));
      const { text, subject, html, from } = mail;
      if (smtp.replies.DATA) return done(refusalAt('DATA'));
      if (smtp.refusal)
        return done(
          Object.assign(new Error(smtp.refusal(text)), { responseCode: smtp.refusalCode }),
        );
      const link = /^http\S+/m.exec(text)?.[0] ?? '';
      const to = session.envelope.rcptTo.map(({ address }) => address).join();
      smtp.inbox.push({
        to,
        from: from.value[0].name,
        subject,
        text,
        html,
        link,
        token: /token=(.*)/.exec(link)?.[1],
      });
      return setTimeout(done, smtp.delay);
    },
  });
  const smtp = {
    port,
    url: `smtp://127.0.0.1:${port}`,
    inbox: [] as Record<string, string>[],
    logins: [] as string[],
    passwords: [] as string[],
    /** Refusals such as `535 No`, for CONNECT, AUTH, MAIL, RCPT or DATA. */
    replies: {} as Record<string, string>,
    refusal: undefined,
    refusalCode: 451,
    /** How long it takes to say that a message is accepted. */
    delay: 0,
    /** Waits for the next mail to this address with a link, or this subject, and removes it. */
    take: (email, about?) =>
      eventually(() => {
        const index = smtp.inbox.findIndex(
          ({ to, subject, token }) => to === email && (about ? about.test(subject) : token),
        );
        if (index === -1) throw new Error(`No mail for ${email}`);
        return smtp.inbox.splice(index, 1)[0];
      }),
    close: () => new Promise((resolve) => server.close(resolve)),
  };
  server.on('error', () => undefined);
  await new Promise((resolve) => server.listen(port, '127.0.0.1', resolve));
  return smtp;
}
