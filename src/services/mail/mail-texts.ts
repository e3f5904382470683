import { MINUTE } from '../../lib/clock';
import type { Language, Notice } from '../../models/records';

export type Wording = [subject: string, opening: string];

type Texts = Record<'reset' | 'verify' | 'new-email' | 'invitation' | Notice, Wording> & {
  onceWithin: (minutes: number) => string;
  onceWithinDays: (days: number) => string;

  ifNotYou: string;
};

// Plain text with no name in it: whoever registers must not get to write to a stranger's inbox.
const TEXTS: Record<Language, Texts> = {
  en: {
    reset: ['Reset your password', 'Open this link to choose a new password:'],
    verify: ['Verify your email', 'Open this link to confirm that this address is yours:'],
    invitation: [
      'An account is waiting for you',
      'An administrator has made an account for you. Open this link to choose its password:',
    ],
    onceWithinDays: (days) => `It works once, within ${days} days.`,
    'new-email': [
      'Verify your new email',
      'Open this link to make this the address of your account:',
    ],
    'email-requested': [
      'A new email was asked for',
      'Someone asked to move your account to another address. This one works until the link that was sent there is opened. You can cancel that on your account page.',
    ],
    'password-changed': ['Your password was changed', 'The password of your account was changed.'],
    'email-changed': [
      'Your email was changed',
      'The email of your account was changed. This goes to the old address and the new.',
    ],
    'factor-changed': [
      'Your ways to sign in were changed',
      'A way to sign in to your account was added, replaced or removed.',
    ],
    'ways-removed': [
      'Other ways into your account were removed',
      'You have just proved that this address is yours. Someone else may have registered it before, so the earlier ways to sign in to the account were removed. Check your account page.',
    ],
    onceWithin: (minutes) =>
      `It works once, within ${minutes} minutes. If you did not ask for it, ignore this message.`,
    ifNotYou:
      'If you did not expect this, reset your password and tell the people who run this site:',
  },
  es: {
    reset: ['Restablece tu contraseña', 'Abre este enlace para elegir una contraseña nueva:'],
    verify: ['Verifica tu correo', 'Abre este enlace para confirmar que esta dirección es tuya:'],
    invitation: [
      'Tienes una cuenta esperándote',
      'Un administrador ha creado una cuenta para ti. Abre este enlace para elegir su contraseña:',
    ],
    onceWithinDays: (days) => `Funciona una sola vez, durante ${days} días.`,
    'new-email': [
      'Verifica tu nuevo correo',
      'Abre este enlace para que esta sea la dirección de tu cuenta:',
    ],
    'email-requested': [
      'Se pidió un correo nuevo',
      'Alguien pidió pasar tu cuenta a otra dirección. Esta sigue funcionando hasta que se abra el enlace enviado allí. Puedes cancelarlo en la página de tu cuenta.',
    ],
    'password-changed': ['Tu contraseña ha cambiado', 'Se cambió la contraseña de tu cuenta.'],
    'email-changed': [
      'Tu correo ha cambiado',
      'Se cambió el correo de tu cuenta. Este aviso va a la dirección anterior y a la nueva.',
    ],
    'factor-changed': [
      'Tus formas de entrar han cambiado',
      'Se añadió, cambió o quitó una forma de entrar en tu cuenta.',
    ],
    'ways-removed': [
      'Se quitaron otras formas de entrar en tu cuenta',
      'Acabas de demostrar que esta dirección es tuya. Otra persona pudo haberla registrado antes, así que se quitaron las formas anteriores de entrar en la cuenta. Revisa la página de tu cuenta.',
    ],
    onceWithin: (minutes) =>
      `Funciona una sola vez, durante ${minutes} minutos. Si no lo pediste, ignora este mensaje.`,
    ifNotYou:
      'Si no lo esperabas, restablece tu contraseña y avisa a quienes administran este sitio:',
  },
};

export interface MailText {
  subject: string;
  text: string;
}

export function linkText(
  purpose: 'reset' | 'verify' | 'new-email' | Wording,
  language: Language,
  url: string,
  lifetime: number,
): MailText {
  const [subject, opening] = typeof purpose === 'string' ? TEXTS[language][purpose] : purpose;
  const closing = TEXTS[language].onceWithin(Math.ceil(lifetime / MINUTE));
  return { subject, text: `${opening}\n\n${url}\n\n${closing}\n` };
}

export function invitationText(language: Language, url: string, days: number): MailText {
  const [subject, opening] = TEXTS[language].invitation;
  return { subject, text: `${opening}\n\n${url}\n\n${TEXTS[language].onceWithinDays(days)}\n` };
}

export function noticeText(notice: Notice, language: Language, site: string): MailText {
  const [subject, opening] = TEXTS[language][notice];
  return { subject, text: `${opening}\n\n${TEXTS[language].ifNotYou} ${site}\n` };
}
