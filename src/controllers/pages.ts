import type { Request, RequestHandler, Response } from 'express';
import type { ApiError } from '../errors';
import { withParameter } from '../lib/return-path';
import { setErrorHeaders } from '../middleware/error-handler';
import type { Refuse } from '../middleware/guard';
import { corePage, type Page, type PageName } from '../views/page-list';
import { PageRenderer, queryOf, type PageDependencies, type PageOptions } from './page-renderer';
import { returnPathFor } from './return-to';

/** Decides which page a request gets, or where it is sent instead. */
export class Pages {
  private readonly renderer: PageRenderer;

  constructor(
    private readonly deps: PageDependencies,
    private readonly options: PageOptions,
  ) {
    this.renderer = new PageRenderer(deps, options);
  }

  /** The prefix that the browser sees Galleta under. */
  baseOf(req: Request): string {
    return this.deps.config.web.publicPath || req.baseUrl;
  }

  /** One of the core's pages by its name, or a feature's. */
  show(which: PageName | Page): RequestHandler {
    const page = typeof which === 'string' ? corePage(which) : which;
    return (req, res) => {
      // One user's page is under the list's own path, since a host may have /admin/users/:id.
      const isOneUser = page.name === 'users' && queryOf(req).get('id');
      return this.renderer.render(req, res, isOneUser ? corePage('user') : page, this.baseOf(req));
    };
  }

  showProblem(req: Request, res: Response, status: number, base = this.baseOf(req)): Promise<void> {
    return this.renderer.render(req, res.status(status), corePage('problem'), base);
  }

  async isSignedIn(req: Request): Promise<boolean> {
    return (await this.renderer.callerOf(req)) !== undefined;
  }

  /** Where people go once signed in, unless they were heading elsewhere. */
  homeOf(req: Request): string {
    const { home } = this.deps.config.web.brand;
    return home ?? (this.options.hasPages ? `${this.baseOf(req)}/account` : '/');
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
    res.status(error.status);
    return this.renderer.render(req, res, corePage('message'), this.baseOf(req), { error });
  }

  /** A page that moves on by itself, which ends a chain of redirects. */
  showRedirect(req: Request, res: Response, redirectTo: string): Promise<void> {
    return this.renderer.render(req, res, corePage('message'), this.baseOf(req), { redirectTo });
  }

  skipIfSignedIn: RequestHandler = async (req, res, next) => {
    if (!this.renderer.wantsLogin(req) && (await this.renderer.callerOf(req))) {
      res.redirect(this.renderer.returnPathOf(req, this.baseOf(req)));
    } else next();
  };

  goToAdmin: RequestHandler = async (req, res) => {
    const [first] = this.renderer.adminPagesFor((await this.renderer.callerOf(req))?.user);
    if (first) res.redirect(`${this.baseOf(req)}/admin/${first}`);
    else await this.showProblem(req, res, 403);
  };

  /** For a host application's page, which tells nothing of where Galleta is mounted. */
  refusal =
    (loginUrl: string | undefined): Refuse =>
    (reply, error) => {
      const res = reply as Response;
      const { isUrlGuessed, publicPath } = this.deps.config.web;
      const { hasPages, mountPathFor } = this.options;
      const base = isUrlGuessed && hasPages && mountPathFor ? mountPathFor(res.req) : publicPath;
      return this.refuse(res, error, {
        base,
        returnTo: returnPathFor(res.req, this.deps.config.web),
        loginUrl,
      });
    };

  ownRefusal: Refuse = (reply, error) => {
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
    const login = withParameter(loginUrl, 'next', returnTo);
    if (status === 401) res.redirect(login);
    else if (error.code === 'FRESH_SIGN_IN_REQUIRED') res.redirect(`${login}&again=1`);
    else if (this.options.hasPages && error.code === 'SECOND_FACTOR_SETUP_REQUIRED') {
      res.redirect(`${base}/account?next=${encodeURIComponent(returnTo)}`);
    } else if (this.options.hasPages) await this.showProblem(res.req, res, status, base);
    else res.sendStatus(status);
  }
}
