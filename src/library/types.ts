import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Router } from 'express';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Environment, SettingName } from '../config/names';
import type { AuthUser } from '../dto/user-dto';
import type { FeatureSettingName } from '../features';
import type { OrgsLibrary } from '../features/orgs/types';
import type { Middleware } from '../middleware/guard';
import type { Guards } from './guards';

/** Your own fields, each with a schema of zod, valibot or another Standard Schema library. */
export type FieldSchemas = Record<string, StandardSchemaV1>;

type OptionalIfUndefined<Values> = {
  [Name in keyof Values as undefined extends Values[Name] ? never : Name]: Values[Name];
} & { [Name in keyof Values as undefined extends Values[Name] ? Name : never]?: Values[Name] };

type Given<Fields> = OptionalIfUndefined<{
  [Name in keyof Fields]: Fields[Name] extends StandardSchemaV1
    ? StandardSchemaV1.InferInput<Fields[Name]>
    : never;
}>;
type Checked<Fields> = OptionalIfUndefined<{
  [Name in keyof Fields]: Fields[Name] extends StandardSchemaV1
    ? StandardSchemaV1.InferOutput<Fields[Name]>
    : never;
}>;

export type NoFields = object;

interface Names {
  first_name: string;
  last_name: string;
  email: string;
}

interface Settable extends Names {
  username: string | null;
  phone: string | null;
  branch: string | null;
  avatar_url: string | null;
  theme: string;
  role: string;
  isActive: boolean;
  emailVerified: boolean;
  permissions: Record<string, boolean>;
}

/**
 * Always there at run time. They are optional, and give way to your own fields of the same name,
 * so that a program which was written without them still compiles.
 */
interface LaterFields {
  /** The mailbox and the account's credentials are known to be one person's. */
  emailClaimed?: boolean | undefined;
  /** A new address that waits for its link. */
  pendingEmail?: string | null | undefined;
  /** While it lasts, `isActive` is false. */
  ban?: { reason: string; until: string | null } | null | undefined;
}

type NamesIn<Values> = Values extends object ? keyof Values : never;

/** An account as the admin API shows it, with your fields. It never holds a hash. */
export type Account<Fields = NoFields, Stored = unknown> = Settable & {
  _id: string;
  pinStatus: 'none' | 'set' | 'locked';
  hasPassword: boolean;
  factors: { totp: boolean; recoveryCodes: number; passkeys: number };
  providers: { name: string; email: string | null }[];
  effectivePermissions: string[];
  createdAt: string | null;
} & Omit<LaterFields, NamesIn<Fields> | NamesIn<Stored>> &
  Checked<Fields> &
  (Stored extends object ? Partial<Stored> : unknown);

type Changes = Partial<Settable & { password: string; pin: string | null }>;

/** Text, or an ObjectId. */
type UserId = string | { toHexString(): string; toString(): string };

export interface Users<Fields, User> {
  create(fields: Names & Changes & Given<Fields>): Promise<User>;
  get(id: UserId): Promise<User | null>;
  findByEmail(email: string): Promise<User | null>;
  /** Newest first. Pass `nextCursor` as `cursor` for the next page. */
  list(query?: {
    search?: string;
    role?: string;
    isActive?: boolean;
    limit?: number;
    cursor?: string | null;
  }): Promise<{ users: User[]; nextCursor: string | null }>;
  update(id: UserId, changes: Changes & Partial<Given<Fields>>): Promise<User | null>;
  /** Disables the account whatever it owns, until the time given or for good. */
  ban(id: UserId, ban: { reason: string; until?: Date | string | null }): Promise<User | null>;
  unban(id: UserId): Promise<User | null>;
  /** Resolves with the user as it was. */
  delete(id: UserId): Promise<User | null>;
}

export interface Hooks<Fields, Stored> {
  /** May return more fields to store, or throw a `Refusal`. */
  beforeRegister?: (event: {
    input: Names & Partial<Settable> & Checked<Fields>;
  }) => Stored | Promise<Stored>;
  afterRegister?: (event: { user: Account<Fields, Stored> }) => unknown;
  /** May throw a `Refusal`. */
  beforeSignIn?: (event: { user: Account<Fields, Stored> }) => unknown;
  afterSignIn?: (event: { user: Account<Fields, Stored> }) => unknown;
  afterDelete?: (event: { user: Account<Fields, Stored> }) => unknown;
}

export interface AuthOptions<Fields = NoFields, Stored = unknown> {
  /** Settings by name, as in `.env`. They win over the environment. */
  settings?: Environment<SettingName | FeatureSettingName>;
  /** The file to read settings from, or false for none. The default is `.env`. */
  envFile?: string | false;
  /** Your own permissions: `{ VIEW_PATIENTS: 'See patient records' }`. */
  permissions?: Record<string, string>;
  /** Your own roles and their permissions: `{ doctor: ['VIEW_PATIENTS'] }`. */
  roles?: Record<string, string[]>;
  /** False leaves out the account and admin pages, the lab and the API docs. */
  pages?: boolean;
  /** Serves only these prefixes of the API, such as `['/api/sessions']`. The default is all. */
  routes?: string[];
  /** Extra fields at registration: `{ age: z.number().int().min(0) }`. */
  fields?: Fields & FieldSchemas;
  /** Those of `fields` that people may change themselves: `['age']`. */
  editable?: readonly string[];
  hooks?: Hooks<Fields, Stored>;
  /** `console` will do. Each line comes as one string. */
  logger?: Record<'info' | 'warn' | 'error', (line: string) => unknown>;
  /** In place of SMTP. A rejection is tried again. */
  sendMail?: (mail: {
    from: string;
    to: string;
    subject: string;
    text: string;
    /** Always given, as are `purpose` and `language`. */
    html?: string;
    /** Such as `reset`, `verify` or `password-changed`. */
    purpose?: string;
    language?: 'en' | 'es';
    /** Where the mail has one. */
    link?: string;
    code?: string;
  }) => unknown;
  /** On a serverless host, gets the work that goes on after a reply. */
  waitUntil?: (work: Promise<unknown>) => void;
}

/** Node's request, or the Fetch API's. */
export type AnyRequest =
  IncomingMessage | { method: string; url: string; headers: { get(name: string): string | null } };

export interface Auth<Fields = NoFields, Stored = unknown> extends Guards, OrgsLibrary {
  /** Mount it with `app.use(auth.router)`, or under a prefix. */
  router: Router & Middleware;
  /** Null for a visitor. It rejects in an outage. `actor` is as `req.actor`. */
  getUser: (request: AnyRequest) => Promise<(AuthUser & { actor?: AuthUser }) | null>;
  /** Calls the listener within a second of the end of this request's session. Gives a way to stop. */
  onSessionEnd: (request: AnyRequest, listener: () => unknown) => () => void;
  /** Signs in someone whom you have identified yourself. */
  signIn: (
    req: IncomingMessage,
    res: ServerResponse,
    userId: UserId,
  ) => Promise<'signed-in' | 'second-factor'>;
  users: Users<Fields, Account<Fields, Stored>>;
  sessions: {
    /** Asks for no credential: for tests and trusted code. `cookie` is a whole Cookie header. */
    create(userId: UserId): Promise<{ cookie: string; accessToken: string }>;
    endAll(userId: UserId): Promise<void>;
  };
  /** Prometheus text, to serve beside your own. */
  metrics(): Promise<string>;
  /** Closes the store. Call it after your server has stopped. */
  close(): Promise<void>;
}
