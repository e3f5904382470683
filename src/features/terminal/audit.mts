import { alarmingActions } from '../../browser/admin/events.mjs';

alarmingActions.add('pin.locked');
