import pino, { type Logger } from 'pino';

export type { Logger };

/** JSON lines in production, plain lines everywhere else. */
export async function createLogger({
  isProduction,
  logLevel,
}: {
  isProduction: boolean;
  logLevel: string;
}): Promise<Logger> {
  if (isProduction) return pino({ level: logLevel, timestamp: pino.stdTimeFunctions.isoTime });
  const { default: pretty } = await import('pino-pretty');
  const lines = pretty({ sync: true, include: 'time,level,stack', translateTime: 'SYS:HH:MM:ss' });
  return pino({ level: logLevel }, lines);
}

/** `console` will do, and so will pino's or winston's. Each line comes as one string. */
export type HostLogger = Record<'info' | 'warn' | 'error', (line: string) => unknown>;

export function forwardingTo(host: HostLogger, level: string): Logger {
  function write(json: string): void {
    const { level, msg, stack } = JSON.parse(json) as {
      level: number;
      msg: string;
      stack?: string;
    };
    const name = level >= 50 ? 'error' : level >= 40 ? 'warn' : 'info';
    host[name](stack ? `${msg}\n${stack}` : msg);
  }
  return pino({ level }, { write });
}
