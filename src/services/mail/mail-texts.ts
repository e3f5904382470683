import { MINUTE } from '../../lib/clock';
import type { Language, MailLink } from '../../models/records';

// Plain text with no name in it: whoever registers must not get to write to a stranger's inbox.
const TEXTS = {
  en: {
    reset: ['Reset your password', 'Open this link to choose a new password:'],
    verify: ['Verify your email', 'Open this link to confirm that this address is yours:'],
    closing: (minutes: number) =>
      `It works once, within ${minutes} minutes. If you did not ask for it, ignore this message.`,
  },
  es: {
    reset: ['Restablece tu contraseña', 'Abre este enlace para elegir una contraseña nueva:'],
    verify: ['Verifica tu correo', 'Abre este enlace para confirmar que esta dirección es tuya:'],
    closing: (minutes: number) =>
      `Funciona una sola vez, durante ${minutes} minutos. Si no lo pediste, ignora este mensaje.`,
  },
} as const;

export function mailText(
  purpose: MailLink['purpose'],
  language: Language,
  url: string,
  lifetime: number,
): { subject: string; text: string } {
  const [subject, opening] = TEXTS[language][purpose];
  const closing = TEXTS[language].closing(Math.ceil(lifetime / MINUTE));
  return { subject, text: `${opening}\n\n${url}\n\n${closing}\n` };
}
