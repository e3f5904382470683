import { useSyncExternalStore } from 'react';
import type { CoreClient } from './client/core.mjs';
import type { AuthState } from './client/types.mjs';

export type { AuthState };

/** A server shares one client among all its visitors, so it never says who is signed in. */
const ON_SERVER: AuthState = { status: 'loading', user: null, error: null };

/** Who is signed in. Make the client once, outside your components. */
export function useAuth({ state }: CoreClient): AuthState {
  return useSyncExternalStore(state.subscribe, state.get, () => ON_SERVER);
}
