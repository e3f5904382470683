import type { Config } from '../config/config';
import { readEnvironment } from '../config/env-file';
import { parseConfigLeniently } from '../config/lenient';
import type { Environment } from '../config/names';
import { FEATURES, SETTING_NAMES } from '../features';
import { overruling, readHostConfig } from '../library/host-config';
import type { ConfigFile } from './config-file';

type Purpose = 'server' | 'command';

/** With a config file, the settings are read as `createAuth` reads them. `over` wins over all. */
export function readConfig(
  file: ConfigFile | undefined,
  purpose: Purpose,
  over: Environment = {},
): Config {
  if (file)
    return readHostConfig({
      ...file.options,
      settings: overruling(file.options.settings ?? {}, over),
    });
  const isCommand = purpose === 'command';
  return parseConfigLeniently(overruling(readEnvironment('.env', SETTING_NAMES), over), {
    features: FEATURES,
    // A command's folder may be a host application's, with its own use for the newer names.
    forgivable: isCommand ? SETTING_NAMES.own : SETTING_NAMES.common,
    hostSendsMail: isCommand,
  });
}
