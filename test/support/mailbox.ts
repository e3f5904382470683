/** What the owner of an address does with the mail that a server sends there. */
export function mailboxAt(smtp, server, email) {
  async function ask(path, about) {
    await server.visitor().post(path, { email });
    return (await smtp.take(email, about)).token;
  }
  const links = {
    verify: () => ask('/api/auth/requestVerification', /^Verify your email/),
    reset: () => ask('/api/auth/requestPassword', /^Reset/),
    signIn: () => ask('/api/sessions/email-code', /sign-in code/),
  };
  return {
    links,
    verify: async (visitor = server.visitor(), more = {}) =>
      visitor.post('/api/auth/verifyEmail', { token: await links.verify(), ...more }),
    reset: async (password) =>
      server.visitor().post('/api/auth/resetPassword', { token: await links.reset(), password }),
    signIn: async (visitor = server.visitor(), more = {}) =>
      visitor.post('/api/sessions/email-login', { token: await links.signIn(), ...more }),
  };
}
