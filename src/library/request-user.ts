import type { AuthUser } from '../dto/user-dto';

export interface WithActor {
  /** Set by Galleta's guards where someone acts as `user`: who they really are. */
  actor?: AuthUser | undefined;
}

// Declared the way Passport declares it, so that an application can have both installed.
declare global {
  namespace Express {
    interface User extends AuthUser {
      _id: string;
    }
    // `actor` is inherited, so that an application's own takes its place.
    interface Request extends WithActor {
      /** Set by Galleta's guards. */
      user?: User | undefined;
    }
  }
}
