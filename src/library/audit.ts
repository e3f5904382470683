import { z } from 'zod';
import type { Services } from '../container';
import { hostAction } from '../dto/fields';
import { auditSearch } from '../dto/input';
import { toAuditEvent } from '../dto/output';
import { parseInput } from '../dto/parse';
import { problemWith } from '../lib/extended-json';
import type { AuditApi } from './types';
import { APPLICATION } from './users';

const MAX_DETAILS = 16 * 1024;

const hostEvent = z.object({
  action: hostAction,
  details: z
    .record(z.string(), z.unknown())
    .refine(
      (details) => Buffer.byteLength(JSON.stringify(details)) <= MAX_DETAILS,
      'must fit in 16 KiB',
    )
    .refine((details) => !problemWith(details), 'must have no name that starts with $'),
});

export const auditApi = ({ audit, accounts }: Services): AuditApi => ({
  async list(filter = {}) {
    // As JSON, so that an ObjectId and a Date become the text that the route takes.
    const given = Object.entries(JSON.parse(JSON.stringify(filter)) as object).filter(
      ([, value]) => (value ?? '') !== '',
    );
    const { items, nextCursor } = await audit.search(
      parseInput(auditSearch, Object.fromEntries(given)),
    );
    return { events: items.map(toAuditEvent), nextCursor };
  },
  async record(action, { userId, details = {} } = {}) {
    const event = parseInput(hostEvent, {
      action,
      details: JSON.parse(JSON.stringify(details)) as unknown,
    });
    const id = userId ? String(userId) : undefined;
    // The account may be gone, as in afterDelete.
    const subject = id === undefined ? undefined : ((await accounts.find(id)) ?? { id, email: '' });
    await audit.record(event.action, APPLICATION, subject, event.details);
  },
});
