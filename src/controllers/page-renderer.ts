import { promisify } from 'node:util';
import { Eta } from 'eta';
import type { Request, Response } from 'express';
import type { Config } from '../config/config';
import type { DeclaredFields } from '../dto/declared-fields';
import { DAY } from '../lib/clock';
import { returnAddress } from '../lib/return-path';
import { tidy } from '../lib/text';
import type { CookieJar } from '../middleware/cookie-jar';
import { queryStringOf } from '../middleware/read-input';
import { knownLanguage, LANGUAGE_COOKIE, languageOf } from '../middleware/read-language';
import { cookieValues } from '../middleware/read-tokens';
import type { Recogniser } from '../middleware/recogniser';
import { pageHeaders } from '../middleware/security-headers';
import { AUDIT_ACTIONS } from '../models/audit-actions';
import type { Language, Profile } from '../models/records';
import { CHALLENGE_COOKIE, REFRESH_COOKIE } from '../models/session-kinds';
import type { PolicyKeeper } from '../services/access/policy-keeper';
import type { LinkPreview, Recovery } from '../services/accounts/recovery';
import type { MailQueue } from '../services/mail/mail-queue';
import type { Caller } from '../services/sessions/live-sessions';
import type { Sessions } from '../services/sessions/sessions';
import type { Vault } from '../services/sign-in/vault';
import { formFieldsOf } from '../views/form-fields';
import { ADMIN_PAGES, LINK_PAGES, SCRIPTS, type PageName } from '../views/page-list';
import { ASSETS, viewFolder } from '../views/paths';
import { en } from '../views/texts/en';
import { es } from '../views/texts/es';
import { shownBy } from './auth';

export interface PageOptions {
  isStandalone: boolean;
  hasPages: boolean;
}

const THEME_COOKIE = 'galleta_theme';

export const queryOf = (req: Request): URLSearchParams => new URLSearchParams(queryStringOf(req));

export interface PageUses {
  config: Config;
  jar: CookieJar;
  recogniser: Recogniser;
  declared: DeclaredFields;
  vault: Pick<Vault, 'canSeal'>;
  policy: PolicyKeeper;
  sessions: Sessions;
  mail: Pick<MailQueue, 'canSend'>;
  recovery: Pick<Recovery, 'peek'>;
}

/** Renders the pages. They hold no data of their own: their scripts call the public API. */
export class PageRenderer {
  private readonly eta = new Eta({ views: viewFolder('templates'), cache: true });
  private readonly setHeaders: (req: Request, res: Response) => Promise<unknown>;

  constructor(
    private readonly uses: PageUses,
    private readonly options: PageOptions,
  ) {
    this.setHeaders = promisify(pageHeaders(uses.config.web));
  }

  async render(
    req: Request,
    res: Response,
    name: PageName,
    base: string,
    more = {},
  ): Promise<void> {
    const { config, policy, sessions, jar, declared } = this.uses;
    const caller = await this.callerOf(req);
    const viewer = caller?.user;
    const language = this.chosenLanguage(req, res);
    const otherLanguage = queryOf(req);
    otherLanguage.set('lang', language === 'en' ? 'es' : 'en');
    const chosenThemes = [viewer?.theme, ...cookieValues(req, [THEME_COOKIE])];
    const html = this.eta.render(name, {
      ...more,
      name,
      hasPages: this.options.hasPages,
      providers: config.providers.map(({ name, label }) => ({ name, label })),
      hasEmailSignIn: config.emailSignIn,
      script: SCRIPTS[name],
      status: res.statusCode,
      base,
      assets: base + ASSETS,
      api: this.options.isStandalone ? base : base + ASSETS,
      declaredFields: formFieldsOf(declared.all),
      publicUrl: config.web.publicUrl,
      networkUrl: config.web.networkUrl ?? '',
      language,
      otherLanguage: `?${otherLanguage.toString()}`,
      t: { en, es }[language],
      theme: chosenThemes.find((theme) => theme === 'light' || theme === 'dark') ?? 'system',
      viewer,
      mustEnrol: caller?.mustEnrol ?? false,
      isChallenged: this.isChallenged(req),
      hasTotp: this.uses.vault.canSeal,
      canMail: this.uses.mail.canSend,
      hasPin: config.pinSessions !== 'off',
      passkeyDomain: config.factors.passkeyDomain,
      adminPages: caller?.mustEnrol ? [] : this.adminPagesFor(viewer),
      policy: viewer && policy.current.allows(viewer, 'MANAGE_USERS') ? policy.current : undefined,
      roleNames: policy.current.roles.map((role) => role.name),
      auditActions: AUDIT_ACTIONS,
      hasHome: this.options.isStandalone,
      hasLab: config.unsafeDemo,
      mayRegister: config.registration.isOpen,
      minLength: config.passwords.minLength,
      next: this.returnPathOf(req, base),
      hasToken: queryOf(req).has('token'),
      ...(await this.linkOf(req, name)),
      mayResume:
        !viewer &&
        !this.wantsLogin(req) &&
        jar.read(req, [REFRESH_COOKIE]).some((token) => sessions.isOurs(token)),
    });
    await this.setHeaders(req, res);
    res.setHeader('Cache-Control', 'no-store');
    res.type('html').end(html);
  }

  /** In an outage the form is shown, and says what is wrong when it is sent. */
  private async linkOf(
    req: Request,
    name: PageName,
  ): Promise<{ isSpentLink: boolean; link?: LinkPreview }> {
    const [purpose, token] = [LINK_PAGES[name], queryOf(req).get('token')];
    if (!purpose || token === null) return { isSpentLink: name === 'reset' };
    return this.uses.recovery.peek(purpose, tidy(token), shownBy(req, this.uses.jar)).then(
      (link) => ({ isSpentLink: !link, link }),
      () => ({ isSpentLink: false }),
    );
  }

  /** Only for showing who is signed in. The guards decide who may see a page. */
  callerOf(req: Request): Promise<Caller | undefined> {
    return this.uses.recogniser.identify(req, { evenToEnrol: true }).catch(() => undefined);
  }

  /** Even someone who is signed in may have come to sign in. */
  wantsLogin(req: Request): boolean {
    return queryOf(req).has('again') || queryOf(req).has('token') || this.isChallenged(req);
  }

  private isChallenged(req: Request): boolean {
    return this.uses.jar.read(req, [CHALLENGE_COOKIE]).length > 0;
  }

  adminPagesFor(viewer: Profile | undefined): string[] {
    const allowed = ADMIN_PAGES.filter(
      ([, code]) => viewer && this.uses.policy.current.allows(viewer, code),
    );
    return allowed.map(([name]) => name);
  }

  /** A front end's own address counts only to finish a sign-in that it began at a provider. */
  returnPathOf(req: Request, base: string): string {
    return (
      returnAddress(
        queryOf(req).get('next'),
        (origin) => this.isChallenged(req) && this.uses.config.web.isTrustedOrigin(origin),
      ) ?? `${base}/account`
    );
  }

  private chosenLanguage(req: Request, res: Response): Language {
    const picked = knownLanguage(queryOf(req).get('lang'));
    const { secure } = this.uses.config.web.cookies;
    if (picked) {
      res.cookie(LANGUAGE_COOKIE, picked, {
        maxAge: 365 * DAY,
        sameSite: 'lax',
        httpOnly: true,
        secure,
      });
    }
    return picked ?? languageOf(req);
  }
}
