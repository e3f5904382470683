import { parseConfig, type Config, type ParseOptions } from './config';
import { PREFIX, type Environment } from './names';
import { SettingError } from './reader';

interface Options extends ParseOptions {
  /** Names that another program may be using in its own way, and that guard nothing. */
  ignorable: readonly string[];
}

/** Like `parseConfig`, but an ignorable value that makes no sense to us is ignored, with a warning. */
export function parseConfigLeniently(environment: Environment, options: Options): Config {
  try {
    return parseConfig(environment, options);
  } catch (error) {
    if (!(error instanceof SettingError)) throw error;
    const { setting, message } = error;
    const lacksPrefix = environment[setting] && !environment[`${PREFIX}${setting}`];
    if (!lacksPrefix || !options.ignorable.includes(setting)) throw error;
    const config = parseConfigLeniently({ ...environment, [setting]: undefined }, options);
    config.warnings.push(`${message}. It is ignored; ${PREFIX}${setting} is for Galleta alone`);
    return config;
  }
}
