import type { Config } from '../config/config';
import { readEnvironment } from '../config/env-file';
import { parseConfigLeniently } from '../config/lenient';
import type { Environment } from '../config/names';
import { FEATURES, SETTING_NAMES } from '../features';
import { readHostConfig, withOverrides } from '../library/host-config';
import type { ConfigFile } from './config-file';

type Purpose = 'serve' | 'doctor' | 'command';

/** With a config file, all but `serve` read the settings as `createAuth` does. `overrides` always win. */
export function readConfig(
  file: ConfigFile | undefined,
  purpose: Purpose,
  overrides: Environment = {},
): Config {
  if (file) {
    const settings = withOverrides(file.options.settings ?? {}, overrides);
    return readHostConfig({ ...file.options, settings }, purpose === 'serve');
  }
  const isCommand = purpose === 'command';
  return parseConfigLeniently(withOverrides(readEnvironment('.env', SETTING_NAMES), overrides), {
    features: FEATURES,
    // A command's folder may be a host application's, with its own use for the newer names.
    ignorable: isCommand ? SETTING_NAMES.own : SETTING_NAMES.common,
    hostSendsMail: isCommand,
  });
}
