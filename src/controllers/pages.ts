import { promisify } from 'node:util';
import { Eta } from 'eta';
import type { Request, RequestHandler, Response } from 'express';
import type { Config } from '../config/config';
import type { DeclaredFields } from '../dto/declared-fields';
import type { ApiError } from '../errors';
import { DAY } from '../lib/clock';
import { returnAddress } from '../lib/return-path';
import { tidy } from '../lib/text';
import type { CookieJar } from '../middleware/cookie-jar';
import { setErrorHeaders } from '../middleware/error-handler';
import type { PageRefusal } from '../middleware/guards';
import { queryStringOf } from '../middleware/read-input';
import { knownLanguage, LANGUAGE_COOKIE, languageOf } from '../middleware/read-language';
import { cookieValues } from '../middleware/read-tokens';
import type { Recogniser } from '../middleware/recogniser';
import { pageHeaders } from '../middleware/security-headers';
import { AUDIT_ACTIONS } from '../models/audit-actions';
import type { BuiltInPermission } from '../models/built-ins';
import type { Language, LinkPurpose, Profile } from '../models/records';
import { CHALLENGE_COOKIE, REFRESH_COOKIE } from '../models/session-kinds';
import type { PolicyKeeper } from '../services/access/policy-keeper';
import type { Recovery } from '../services/accounts/recovery';
import type { Caller } from '../services/sessions/live-sessions';
import type { Sessions } from '../services/sessions/sessions';
import type { Vault } from '../services/sign-in/vault';
import { formFieldsOf } from '../views/form-fields';
import { ASSETS, viewFolder } from '../views/paths';
import { en } from '../views/texts/en';
import { es } from '../views/texts/es';

interface Options {
  isStandalone: boolean;
  hasPages: boolean;
}

/** Each page's template has its name. This is the script that brings it to life. */
const SCRIPTS = {
  home: 'home',
  problem: null,
  message: null,
  login: 'login',
  register: 'entry',
  forgot: 'entry',
  reset: 'entry',
  verify: 'entry',
  account: 'account',
  users: 'users',
  user: 'user',
  roles: 'roles',
  audit: 'audit',
  lab: 'lab',
  workbench: 'workbench',
  apidocs: 'apidocs',
};
type PageName = keyof typeof SCRIPTS;

/** Each page under /admin, and the permission that both its guard and its link ask for. */
export const ADMIN_PAGES: [PageName, BuiltInPermission][] = [
  ['users', 'VIEW_USERS'],
  ['roles', 'MANAGE_ROLES'],
  ['audit', 'VIEW_AUDIT'],
];

/** The pages that a mailed link opens. */
const LINK_PAGES: Partial<Record<PageName, LinkPurpose>> = {
  reset: 'reset',
  verify: 'verify',
  login: 'sign-in',
};

const THEME_COOKIE = 'galleta_theme';

const queryOf = (req: Request): URLSearchParams => new URLSearchParams(queryStringOf(req));

interface Uses {
  config: Config;
  jar: CookieJar;
  recogniser: Recogniser;
  declared: DeclaredFields;
  vault: Pick<Vault, 'canSeal'>;
  policy: PolicyKeeper;
  sessions: Sessions;
  recovery: Pick<Recovery, 'isGoodLink'>;
}

/** Renders the pages. They hold no data of their own: their scripts call the public API. */
export class Pages {
  private readonly eta = new Eta({ views: viewFolder('templates'), cache: true });
  private readonly setHeaders: (req: Request, res: Response) => Promise<unknown>;

  constructor(
    private readonly uses: Uses,
    private readonly options: Options,
  ) {
    this.setHeaders = promisify(pageHeaders(uses.config.web));
  }

  /** The prefix that the browser sees Galleta under. */
  baseOf(req: Request): string {
    return this.uses.config.web.publicPath || req.baseUrl;
  }

  show(name: PageName): RequestHandler {
    return (req, res) => this.render(req, res, name, this.baseOf(req));
  }

  /** One user's page is under the list's own path, since a host may have /admin/users/:id. */
  showAdmin(name: PageName): RequestHandler {
    return (req, res) =>
      this.render(
        req,
        res,
        name === 'users' && queryOf(req).get('id') ? 'user' : name,
        this.baseOf(req),
      );
  }

  showProblem(req: Request, res: Response, status: number, base = this.baseOf(req)): Promise<void> {
    return this.render(req, res.status(status), 'problem', base);
  }

  /** Where people go once signed in, unless they were heading elsewhere. */
  homeOf(req: Request): string {
    return this.options.hasPages ? `${this.baseOf(req)}/account` : '/';
  }

  /** Without our pages, the front end has to ask for the code. */
  secondFactorAddress(req: Request, next: string): string {
    if (this.options.hasPages) return `${this.baseOf(req)}/login?next=${encodeURIComponent(next)}`;
    return next.replace(
      /^([^#]*)/,
      (page) => `${page}${page.includes('?') ? '&' : '?'}second-factor=required`,
    );
  }

  showFailedSignIn(req: Request, res: Response, error: ApiError): Promise<void> {
    setErrorHeaders(res, error);
    return this.render(req, res.status(error.status), 'message', this.baseOf(req), { error });
  }

  /** A page that moves on by itself, which ends a chain of redirects. */
  showWayOn(req: Request, res: Response, wayOn: string): Promise<void> {
    return this.render(req, res, 'message', this.baseOf(req), { wayOn });
  }

  skipIfSignedIn: RequestHandler = async (req, res, next) => {
    if (!this.wantsLogin(req) && (await this.callerOf(req))) {
      res.redirect(this.returnPathOf(req, this.baseOf(req)));
    } else next();
  };

  goToAdmin: RequestHandler = async (req, res) => {
    const [first] = this.adminPagesFor((await this.callerOf(req))?.user);
    if (first) res.redirect(`${this.baseOf(req)}/admin/${first}`);
    else await this.showProblem(req, res, 403);
  };

  /** For a host application's page, which tells nothing of where Galleta is mounted. */
  refusal: PageRefusal = (loginUrl) => (reply, error) => {
    const res = reply as Response;
    const base = this.uses.config.web.publicPath;
    return this.refuse(res, error, { base, returnTo: res.req.originalUrl, loginUrl });
  };

  ownRefusal: PageRefusal = () => (reply, error) => {
    const res = reply as Response;
    const base = this.baseOf(res.req);
    return this.refuse(res, error, { base, returnTo: base + res.req.url });
  };

  private async refuse(
    res: Response,
    error: ApiError,
    where: { base: string; returnTo: string; loginUrl?: string },
  ): Promise<void> {
    const { base, returnTo, loginUrl = `${base}/login` } = where;
    const { status } = error;
    setErrorHeaders(res, error);
    if (status === 401) {
      res.redirect(
        `${loginUrl}${loginUrl.includes('?') ? '&' : '?'}next=${encodeURIComponent(returnTo)}`,
      );
    } else if (this.options.hasPages && error.code === 'SECOND_FACTOR_SETUP_REQUIRED') {
      res.redirect(`${base}/account?next=${encodeURIComponent(returnTo)}`);
    } else if (this.options.hasPages) await this.showProblem(res.req, res, status, base);
    else res.sendStatus(status);
  }

  private async render(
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
      isSpentLink: await this.isSpentLink(req, name),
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
  private async isSpentLink(req: Request, name: PageName): Promise<boolean> {
    const [purpose, token] = [LINK_PAGES[name], queryOf(req).get('token')];
    if (!purpose || token === null) return name === 'reset';
    return !(await this.uses.recovery.isGoodLink(purpose, tidy(token)).catch(() => true));
  }

  /** Only for showing who is signed in. The guards decide who may see a page. */
  private callerOf(req: Request): Promise<Caller | undefined> {
    return this.uses.recogniser.identify(req, { evenToEnrol: true }).catch(() => undefined);
  }

  /** Even someone who is signed in may have come to sign in. */
  private wantsLogin(req: Request): boolean {
    return queryOf(req).has('again') || queryOf(req).has('token') || this.isChallenged(req);
  }

  private isChallenged(req: Request): boolean {
    return this.uses.jar.read(req, [CHALLENGE_COOKIE]).length > 0;
  }

  private adminPagesFor(viewer: Profile | undefined): string[] {
    const allowed = ADMIN_PAGES.filter(
      ([, code]) => viewer && this.uses.policy.current.allows(viewer, code),
    );
    return allowed.map(([name]) => name);
  }

  /** A front end's own address counts only to finish a sign-in that it began at a provider. */
  private returnPathOf(req: Request, base: string): string {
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
