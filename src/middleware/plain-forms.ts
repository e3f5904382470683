// A browser that posts a <form> shows the reply, so it is sent on to a page and gets no JSON.
import type { Request } from 'express';
import type { WebConfig } from '../config/web';
import { localPath, returnAddress } from '../lib/return-path';
import type { Fields } from './decode-input';

export interface PlainForm {
  next: string;
  onError: (code: string) => string;
}

/** Undefined unless a browser posted a form that says where to go next. */
export function plainFormOf(
  req: Request,
  fields: Fields,
  web: WebConfig,
  home: () => string,
): PlainForm | undefined {
  const isForm = fields.next !== undefined && req.is(['urlencoded', 'multipart']);
  if (!isForm || req.accepts('json', 'html') !== 'html') return undefined;
  const checked = (wanted: unknown): string | undefined =>
    returnAddress(typeof wanted === 'string' ? wanted.trim() : wanted, web.isTrustedOrigin);
  const back = checked(fields.onError) ?? referringPath(req, web) ?? checked(req.headers.referer);
  return { next: checked(fields.next) ?? home(), onError: (code) => withError(back ?? '/', code) };
}

/** The page of this site that a request came from, unless its Referrer-Policy hides that. */
export function referringPath({ headers }: Request, web: WebConfig): string | undefined {
  const { referer = '', host } = headers;
  if (!URL.canParse(referer)) return undefined;
  const from = new URL(referer);
  const isHere = from.host === host || from.origin === new URL(web.publicUrl).origin;
  return isHere ? localPath(from.pathname + from.search) : undefined;
}

/** In the query, where a server can read it, and in place of the error of an earlier try. */
function withError(address: string, code: string): string {
  const [, page = '', query = '', hash = ''] = /^([^?#]*)\??([^#]*)(.*)$/.exec(address) ?? [];
  const kept = query.split('&').filter((pair) => pair && !/^error(=|$)/.test(pair));
  return `${page}?${[...kept, `error=${code}`].join('&')}${hash}`;
}
