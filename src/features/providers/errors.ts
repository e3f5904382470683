import { defineErrors } from '../../errors';

export const errors = defineErrors({
  PROVIDER_REFUSED: [403, 'The sign-in was cancelled, or the provider refused it'],
  PROVIDER_EMAIL_UNVERIFIED: [403, 'The provider has not verified an email for this account'],
  LINK_REQUIRED: [409, 'Sign in another way, and link this provider on your account page'],
  PROVIDER_UNAVAILABLE: [502, 'The provider did not answer as it should; try again shortly'],
});
