import { siteOf } from '../../config/web';
import type { Services } from '../../container';
import { withParameter } from '../../lib/return-path';
import type { Language } from '../../models/records';
import { withToken, type Deliver } from '../../services/mail/mail-delivery';
import { linkText, type Wording } from '../../services/mail/mail-texts';
import { EMAIL_CODE_LIFETIME, type EmailCodes } from './email-codes';

const TEXTS: Record<Language, { link: Wording; codeIs: string; unclaimed: string }> = {
  en: {
    link: ['Your sign-in code', 'Or open this link:', 'Sign in'],
    codeIs: 'Enter this code to sign in:',
    unclaimed:
      'Nothing shows yet that this account and this address are one person’s. If you know its password, give that too. Otherwise, signing in this way removes the password and the account’s other ways in, which you can set again afterwards.',
  },
  es: {
    link: ['Tu código para entrar', 'O abre este enlace:', 'Iniciar sesión'],
    codeIs: 'Escribe este código para entrar:',
    unclaimed:
      'Aún no consta que esta cuenta y esta dirección sean de la misma persona. Si sabes su contraseña, escríbela también. Si no, al entrar de esta forma se quitan la contraseña y las otras formas de entrar, que después podrás configurar de nuevo.',
  },
};

/** `ownPage` is a front end's, in place of ours. */
export const codeMail =
  (
    { store, mailer, config }: Services,
    emailCodes: EmailCodes,
    ownPage: string | undefined,
  ): Deliver =>
  async ({ purpose, email, language, details: { next } }) => {
    const page = ownPage ?? `${siteOf(config.web)}/login`;
    const target = next ? withParameter(page, 'next', next) : page;
    const { link, codeIs, unclaimed } = TEXTS[language];
    for (const user of await store.users.findByLogin('email', [email])) {
      if (!user.isActive) continue;
      const { code, token } = await emailCodes.issue(user);
      const { subject, body } = linkText(
        link,
        language,
        withToken(target, token),
        EMAIL_CODE_LIFETIME,
      );
      const warning = user.emailClaimed ? [] : [unclaimed];
      await mailer.send({
        to: user.email.trim(),
        purpose,
        language,
        subject,
        body: [codeIs, { code }, ...body, ...warning],
      });
    }
  };
