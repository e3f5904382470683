import type { AuthUser } from '../dto/user-dto';
import type { RequestApiKey } from '../middleware/guard';

export interface WithActor {
  /** Set by Galleta's guards where someone acts as `user`: who they really are. */
  actor?: AuthUser | undefined;
  /** Set by Galleta's guards where an API key made the request. */
  apiKey?: RequestApiKey | undefined;
}

// Declared the way Passport declares it, so that an application can have both installed.
declare global {
  namespace Express {
    interface User extends AuthUser {
      _id: string;
    }
    // Those two are inherited, so that an application's own take their place.
    interface Request extends WithActor {
      /** Set by Galleta's guards. */
      user?: User | undefined;
    }
  }
}
