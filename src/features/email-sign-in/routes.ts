import { message, payload } from '../../dto/envelopes';
import { PASSWORD_ERRORS, post, SIGN_IN_ERRORS, type Route } from '../../routes/route';
import type { EmailSignInController } from './controller';
import { codeOrLink, codeRequest, emailCodeLogin, loginPreview } from './dto';

export function emailSignInRoutes(controller: EmailSignInController): Route[] {
  return [
    post('/api/sessions/email-code', {
      summary: 'Mail a code and a link to sign in with',
      input: codeRequest,
      reply: message,
      errors: ['TOO_MANY_REQUESTS'],
      handle: controller.requestCode,
    }),
    post('/api/sessions/email-login/preview', {
      summary: 'What logging in with this code or link, and no password, would remove',
      input: codeOrLink,
      reply: payload(loginPreview),
      errors: ['INVALID_CODE', 'INVALID_LINK', 'TOO_MANY_REQUESTS'],
      handle: controller.preview,
    }),
    post('/api/sessions/email-login', {
      summary: "Log in with email and emailCode, or with the link's token",
      input: emailCodeLogin,
      reply: message,
      errors: [...SIGN_IN_ERRORS, ...PASSWORD_ERRORS, 'INVALID_LINK', 'CONFLICT'],
      handle: controller.login,
    }),
  ];
}
