export const en = {
  webhooks: {
    title: 'Webhooks',
    lead: 'The events that your receiver has not taken. Each is tried again for a day, and leaves this list once it arrives.',
    refresh: 'Refresh',
    event: 'Event',
    failure: 'Failure',
    next: 'Next try',
  },
  script: {
    webhooks: {
      none: 'No delivery has failed.',
      tries: 'Tries: {count}',
      abandoned: 'Given up',
      resend: 'Send again',
      resent: 'It is being sent again.',
      gone: 'It has already arrived.',
    },
  },
  events: {
    names: { 'webhook.resent': 'Webhook sent again' },
    sentences: { 'webhook.resent': '{actor} sent the webhook {delivery} again.' },
  },
};

export const es: typeof en = {
  webhooks: {
    title: 'Webhooks',
    lead: 'Los eventos que tu receptor no ha aceptado. Cada uno se reintenta durante un día y sale de esta lista cuando llega.',
    refresh: 'Actualizar',
    event: 'Evento',
    failure: 'Fallo',
    next: 'Próximo intento',
  },
  script: {
    webhooks: {
      none: 'No ha fallado ninguna entrega.',
      tries: 'Intentos: {count}',
      abandoned: 'Sin más intentos',
      resend: 'Reenviar',
      resent: 'Se está reenviando.',
      gone: 'Ya ha llegado.',
    },
  },
  events: {
    names: { 'webhook.resent': 'Webhook reenviado' },
    sentences: { 'webhook.resent': '{actor} reenvió el webhook {delivery}.' },
  },
};

export const apiEs = {
  'The audit events that the receiver has not yet taken':
    'Los eventos de auditoría que el receptor aún no ha aceptado',
  'List the failed deliveries, newest first':
    'Listar las entregas fallidas, de la más reciente a la más antigua',
  'Send a delivery again now': 'Reenviar una entrega ahora',
};
