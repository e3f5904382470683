import type { AuthUser } from '../dto/user-dto';

// Declared the way Passport declares it, so that an application can have both installed.
declare global {
  namespace Express {
    interface User extends AuthUser {
      _id: string;
    }
    interface Request {
      /** Set by Galleta's guards. */
      user?: User | undefined;
    }
  }
}
