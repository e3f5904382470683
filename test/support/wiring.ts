import { parseConfig as parseWith } from '../../src/config/config';
import { FEATURES } from '../../src/features';
import { wire as wireWith } from '../../src/wiring';

export const parseConfig = (settings) => parseWith(settings, { features: FEATURES });
export const wire = (config, given = {}) => wireWith(config, { features: FEATURES, ...given });
