import { galleta, launch } from '../../support/processes';
import { freePort } from '../../support/waiting';

test("the doctor asks for each provider's discovery document", async () => {
  const PORT = await freePort();
  const provider = launch(
    [process.execPath, require.resolve('../../support/openid-provider.mjs')],
    { PORT, REDIRECT_URIS: 'http://localhost/back' },
  );
  try {
    await provider.printed('listening');
    const issuers = {
      GOOD: `http://127.0.0.1:${PORT}`,
      ASTRAY: `http://127.0.0.1:${PORT}/realm`,
      DOWN: `http://127.0.0.1:${await freePort()}`,
    };
    const settings = Object.entries(issuers).flatMap(([name, issuer]) => [
      [`PROVIDER_${name}_ISSUER`, issuer],
      [`PROVIDER_${name}_CLIENT_ID`, 'galleta'],
    ]);
    const { code, output } = await galleta(['doctor'], {
      PROVIDERS: 'good,astray,down',
      ...Object.fromEntries(settings),
    });
    expect([code, ...output.match(/^.*Providers:.*/gm)]).toEqual([
      1,
      expect.stringMatching(/^ok .*good/),
      expect.stringMatching(/^broken .*404.*PROVIDER_ASTRAY_ISSUER/),
      expect.stringMatching(/^broken .*ECONNREFUSED.*PROVIDER_DOWN_ISSUER/),
    ]);
  } finally {
    provider.child.kill();
  }
});
