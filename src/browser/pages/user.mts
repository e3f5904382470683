import { factsOf, sentenceOf, type AuditEvent } from '../admin/events.mjs';
import { showList, userViews } from '../admin/shown-user.mjs';
import { invite, userEditor } from '../admin/user-editor.mjs';
import type { Secured } from '../client.mjs';
import {
  api,
  base,
  fullName,
  hasCode,
  read,
  userPath,
  viewerId,
  type Account,
} from '../ui/api.mjs';
import { badge, byId, el, fill, item, type Child } from '../ui/dom.mjs';
import { actionButton, attempt, copyButton } from '../ui/feedback.mjs';
import { showSecured } from '../ui/secured.mjs';
import { deviceFacts, deviceName, formatTime, t } from '../ui/texts.mjs';

const id = new URLSearchParams(location.search).get('id') ?? '';
const path = `/api/users/${encodeURIComponent(id)}`;
const mayManage = document.getElementById('editor') !== null;

const edit = mayManage
  ? userEditor(async (isDeleted) => {
      if (isDeleted) location.assign(`${base}/admin/users`);
      else await show();
    })
  : undefined;

function showFacts(user: Account): void {
  const facts: Record<string, Child[]> = {
    id: [el('code', {}, user._id), ' ', copyButton(() => user._id)],
    email: [
      user.email,
      ' ',
      user.emailVerified ? badge(t('verified'), 'good') : badge(t('unverified')),
      ' ',
      user.emailClaimed ? badge(t('claimed'), 'good') : badge(t('unclaimed')),
      user.pendingEmail &&
        el('div', { className: 'muted' }, t('pendingEmail', { email: user.pendingEmail })),
    ],
    username: [user.username ?? t('noneMasculine')],
    created: [user.createdAt ? formatTime(user.createdAt) : '—'],
    role: [
      badge(user.role),
      ' ',
      user.isActive ? badge(t('active'), 'good') : badge(t('disabled'), 'bad'),
    ],
    permissions: [user.effectivePermissions.join(', ') || t('noneMasculine')],
    password: [user.hasPassword ? '••••••••' : t('none')],
  };
  for (const [name, content] of Object.entries(facts)) fill(byId(`fact-${name}`), ...content);
}

async function secure(user: Account): Promise<void> {
  if (!confirm(t('confirmSecure', { name: user.email }))) return;
  const { payload } = await api.request<{ payload: Secured & { isResetMailed: boolean } }>(
    'POST',
    `${userPath(user)}/secure`,
  );
  // The dialog gives the focus back on closing, and by then the button has been replaced.
  byId('actions').focus();
  showSecured(payload, t(payload.isResetMailed ? 'resetMailed' : 'resetNotMailed'));
  await show();
}

function showActions(user: Account): void {
  const name = fullName(user);
  const change = (label: string, ...request: Parameters<typeof api.request>): HTMLElement =>
    actionButton(t(label), name, async () => {
      await api.request(...request);
      await show();
      byId('actions').focus();
      return t(label === 'signOutEverywhere' ? 'signedOut' : 'saved');
    });
  fill(
    byId('actions'),
    actionButton(t('edit'), name, () => edit?.(user)),
    !user.hasPassword && user.isActive && actionButton(t('invite'), name, () => invite(user._id)),
    change(user.isActive ? 'disable' : 'enable', 'PUT', userPath(user), {
      isActive: !user.isActive,
    }),
    change('signOutEverywhere', 'DELETE', `${userPath(user)}/sessions`),
    user._id !== viewerId() && actionButton(t('secure'), name, () => secure(user)),
  );
}

async function showEvents(): Promise<void> {
  if (!document.getElementById('events')) return;
  const query = `user=${encodeURIComponent(id)}`;
  const events = await read<AuditEvent[]>(`/api/audit?limit=10&${query}`);
  showList(
    'events',
    events.map((event) => item(sentenceOf(event), [formatTime(event.time), factsOf(event)])),
  );
  byId('all-events').setAttribute('href', `${base}/admin/audit?${query}`);
}

async function show(): Promise<void> {
  const user = await read<Account>(`${path}?details=${String(mayManage)}`).catch(
    (error: unknown) => {
      // A manager may see, but not manage, someone who has more than they do.
      if (hasCode(error, 'FORBIDDEN')) return read<Account>(path);
      throw error;
    },
  );
  const { details } = user;
  byId('user-name').textContent = fullName(user) || id;
  showFacts(user);
  if (details) showActions(user);
  showList(
    'sessions',
    details?.sessions.map((each) => item(deviceName(each.device), deviceFacts(each))),
  );
  for (const view of userViews) view(user);
  await showEvents();
  byId('record').hidden = false;
}

attempt(() =>
  show().catch((error: unknown) => {
    if (!hasCode(error, 'USER_NOT_FOUND') && !hasCode(error, 'NOT_FOUND')) throw error;
    byId('user-name').textContent = t('errors.USER_NOT_FOUND');
  }),
);
