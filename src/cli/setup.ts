import type { Config } from '../config/config';
import { readEnvironment } from '../config/env-file';
import { parseConfigLeniently } from '../config/lenient';
import type { Environment } from '../config/names';
import { FEATURES, SETTING_NAMES } from '../features';
import { overruling, readHostConfig } from '../library/host-config';
import type { ConfigFile } from './config-file';

type Purpose = 'serve' | 'examine' | 'command';

/** With a config file, all but `serve` read the settings as `createAuth` does. `over` wins over all. */
export function readConfig(
  file: ConfigFile | undefined,
  purpose: Purpose,
  over: Environment = {},
): Config {
  if (file) {
    const settings = overruling(file.options.settings ?? {}, over);
    return readHostConfig({ ...file.options, settings }, purpose === 'serve');
  }
  const isCommand = purpose === 'command';
  return parseConfigLeniently(overruling(readEnvironment('.env', SETTING_NAMES), over), {
    features: FEATURES,
    // A command's folder may be a host application's, with its own use for the newer names.
    forgivable: isCommand ? SETTING_NAMES.own : SETTING_NAMES.common,
    hostSendsMail: isCommand,
  });
}
