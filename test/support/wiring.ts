import { parseConfig as parseWith } from '../../src/config/config';
import { FEATURES } from '../../src/features';
import { startGalleta } from '../../src/start';

export const parseConfig = (settings) => parseWith(settings, { features: FEATURES });
export const wire = (config, given = {}) => startGalleta(config, FEATURES, given);
