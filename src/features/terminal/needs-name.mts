import { PageError, t } from '../../browser/ui/texts.mjs';

/** A PIN signs in only together with a username. */
export const needsName = (): Error => new PageError(t('errors.pinNeedsName'), 'username');
