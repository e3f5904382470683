import { createHmac } from 'node:crypto';
import { EmailCodes } from '../../src/features/email-sign-in/email-codes';
import { SignedNonces } from '../../src/services/sign-in/signed-nonces';

const [SECRET, NEXT] = ['the secret of the access tokens', 'the one after it'];
const macOf = (text) => createHmac('sha256', SECRET).update(text).digest('base64url');

test('a nonce is not signed with the key of the access tokens, and outlives a rotation', () => {
  const noncesUnder = (...secrets) => new SignedNonces(secrets, undefined, Date);
  const nonce = noncesUnder(SECRET).issue('test');
  const [body, signature] = nonce.split('.');
  expect(signature).not.toBe(macOf(`galleta nonce\ntest\n${body}`));
  expect([
    noncesUnder(NEXT, SECRET).isGenuine('test', nonce),
    noncesUnder(NEXT).isGenuine('test', nonce),
  ]).toEqual([true, false]);
});

test('a mailed link is not made with the key of the access tokens', async () => {
  const oneTimeTokens = {
    revokeAll: jest.fn(),
    issue: (_purpose, _user, _lifetime, { token }) => token,
  };
  const { code, token } = await new EmailCodes(oneTimeTokens, [SECRET]).issue({ id: 'ana' });
  expect(token).not.toBe(macOf(`galleta email code\nana\n${code}`));
  expect(new EmailCodes(oneTimeTokens, [NEXT, SECRET]).tokensFor('ana', code)).toContain(token);
});
