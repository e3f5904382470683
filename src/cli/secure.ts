import type { Services } from '../container';
import type { Secured } from '../dto/output';
import { printable, writeLines } from '../lib/output';
import type { User } from '../models/records';
import { OPERATOR } from './with-services';

function listed(title: string, ways: Secured['kept']): string[] {
  const lines = ways.map(({ kind, name }) => printable(`  ${kind} ${name}`).trimEnd());
  return lines.length > 0 ? [`${title}:`, ...lines] : [`${title}: nothing`];
}

/** Puts everyone out of an account, and says what is left. */
export async function secure({ securing }: Services, user: User): Promise<void> {
  const { removed, kept, sessionsEnded, invitationsEnded, isResetMailed } =
    await securing.secureAsAdmin(user, OPERATOR);
  await writeLines([
    `Secured ${printable(user.email)}`,
    `Sessions ended: ${sessionsEnded}`,
    ...(invitationsEnded ? [`Invitations withdrawn: ${invitationsEnded}`] : []),
    ...listed('Removed', removed),
    ...listed('Kept', kept),
    ...(kept.length > 0 ? ["If a kept factor is not the owner's, run users clear-factors"] : []),
    isResetMailed
      ? 'A reset mail is queued, and a running server sends it'
      : 'No reset mail is queued; let the owner back in with users set-password',
  ]);
}
