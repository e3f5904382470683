/** A session, or a token of another kind, and whose it is. */
export interface SessionRef {
  readonly sessionId: string;
  readonly userId: string;
}

/** What a token or a key says of itself. */
export interface AccessClaims extends SessionRef {
  readonly expiresAt: number;
}
