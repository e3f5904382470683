import { sentenceOf, type AuditEvent } from '../../browser/admin/events.mjs';
import { connection, hasCode } from '../../browser/ui/api.mjs';
import { badge, byId, el } from '../../browser/ui/dom.mjs';
import { actionButton, attempt } from '../../browser/ui/feedback.mjs';
import { pagedTable, tableRow } from '../../browser/ui/paged-table.mjs';
import { formatTime, t } from '../../browser/ui/texts.mjs';
import { webhooksClient, type FailedDelivery } from './client.mjs';

const client = webhooksClient(connection);

const mayResend = byId('filters').dataset.mayResend === 'true';

async function resend(id: string): Promise<string> {
  try {
    await client.webhooks.resend(id);
    return t('webhooks.resent');
  } catch (error) {
    if (hasCode(error, 'NOT_FOUND')) return t('webhooks.gone');
    throw error;
  }
}

function deliveryRow(delivery: FailedDelivery): HTMLElement {
  const { _id, type, body, failures, lastError, lastTriedAt, nextTryAt } = delivery;
  const sentence = sentenceOf(body.data as unknown as AuditEvent);
  const button = actionButton(t('webhooks.resend'), sentence, async () => {
    const outcome = await resend(_id);
    // By then a receiver that is well has answered.
    setTimeout(() => {
      attempt(reload);
    }, 1000);
    return outcome;
  });
  return tableRow(
    [
      el('p', { className: 'sentence' }, sentence),
      el('small', {}, [formatTime(body.timestamp), type, _id].join(' · ')),
    ],
    [
      lastError,
      el(
        'small',
        {},
        [lastTriedAt && formatTime(lastTriedAt), t('webhooks.tries', { count: failures })]
          .filter(Boolean)
          .join(' · '),
      ),
    ],
    [
      nextTryAt ? formatTime(nextTryAt) : badge(t('webhooks.abandoned'), 'bad'),
      mayResend && el('div', { className: 'resend' }, button),
    ],
  );
}

const reload = pagedTable('/api/audit/webhooks', deliveryRow, {
  onPage() {
    if (byId('empty').textContent) byId('empty').textContent = t('webhooks.none');
  },
});
