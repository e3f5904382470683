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
