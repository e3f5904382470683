import '../admin/ban-dialog.mjs';
import { factsOf, sentenceOf, type AuditEvent } from '../admin/events.mjs';
import {
  afterChange,
  loadUser,
  mayManage,
  shownId,
  showList,
  userViews,
} from '../admin/shown-user.mjs';
import { banOf, disable, endOfBan, statusBadge } from '../admin/status.mjs';
import { invite, userEditor } from '../admin/user-editor.mjs';
import type { Secured } from '../client/types.mjs';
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
import { actionButton, attempt, copyButton, type Work } from '../ui/feedback.mjs';
import { openForm } from '../ui/forms.mjs';
import { showSecured } from '../ui/secured.mjs';
import { deviceFacts, deviceName, formatTime, t } from '../ui/texts.mjs';

const edit = mayManage
  ? userEditor(async (isDeleted) => {
      if (isDeleted) location.assign(`${base}/admin/users`);
      else await loadUser();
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
    role: [badge(user.role), ' ', statusBadge(user)],
    permissions: [user.effectivePermissions.join(', ') || t('noneMasculine')],
    password: [user.hasPassword ? '••••••••' : t('none')],
  };
  for (const [name, content] of Object.entries(facts)) fill(byId(`fact-${name}`), ...content);
}

function showBan(user: Account): void {
  const ban = banOf(user);
  byId('present-ban').hidden = !ban;
  if (!ban) return;
  fill(
    byId('present-ban'),
    el('strong', {}, t('ban.banned')),
    ` · ${endOfBan(ban.until)} · `,
    el('bdi', {}, t('reasonGiven', { reason: ban.reason })),
  );
}

async function liftBan(user: Account): Promise<string> {
  await api.request('DELETE', `${userPath(user)}/ban`);
  return afterChange('saved');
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
  await loadUser();
}

async function toggleActive(user: Account): Promise<string | undefined> {
  const question = `${t('confirmDisable', { name: user.email })} ${t('disableWarning')}`;
  if (user.isActive && !confirm(question)) return undefined;
  if (user.isActive) await disable(userPath(user));
  else await api.request('PUT', userPath(user), { isActive: true });
  return afterChange('saved');
}

async function signOutEverywhere(user: Account): Promise<string | undefined> {
  if (user._id === viewerId() && !confirm(t('confirmOwnSignOut'))) return undefined;
  await api.request('DELETE', `${userPath(user)}/sessions`);
  return afterChange('signedOut');
}

function showActions(user: Account): void {
  const isOwn = user._id === viewerId();
  const isBanned = banOf(user) !== undefined;
  const button = (label: string, work: Work): HTMLElement =>
    actionButton(t(label), fullName(user), work);
  fill(
    byId('actions'),
    button('edit', () => edit?.(user)),
    !user.hasPassword && user.isActive && button('invite', () => invite(user._id)),
    // Enabling would lift the ban without saying so.
    !isOwn && !isBanned && button(user.isActive ? 'disable' : 'enable', () => toggleActive(user)),
    !isOwn &&
      !isBanned &&
      button('ban.give', () => {
        openForm('ban');
      }),
    isBanned && button('ban.lift', () => liftBan(user)),
    button('signOutEverywhere', () => signOutEverywhere(user)),
    !isOwn && button('secure', () => secure(user)),
  );
}

async function showEvents(): Promise<void> {
  if (!document.getElementById('events')) return;
  const query = `user=${encodeURIComponent(shownId)}`;
  const events = await read<AuditEvent[]>(`/api/audit?limit=10&${query}`);
  showList(
    'events',
    events.map((event) => item(sentenceOf(event), [formatTime(event.time), factsOf(event)])),
  );
  byId('all-events').setAttribute('href', `${base}/admin/audit?${query}`);
}

async function show(user: Account): Promise<void> {
  const { details } = user;
  byId('user-name').textContent = fullName(user) || shownId;
  showFacts(user);
  showBan(user);
  if (details) showActions(user);
  showList(
    'sessions',
    details?.sessions.map((each) => item(deviceName(each.device), deviceFacts(each))),
  );
  await showEvents();
  byId('record').hidden = false;
}

// First, since the features' views add to what it draws.
userViews.unshift(show);

attempt(() =>
  loadUser().catch((error: unknown) => {
    if (!hasCode(error, 'USER_NOT_FOUND') && !hasCode(error, 'NOT_FOUND')) throw error;
    byId('user-name').textContent = t('errors.USER_NOT_FOUND');
  }),
);
