import { destination, pino, stdTimeFunctions } from 'pino';

/** A pino logger fits, and so does `console`. */
export interface Logger {
  info(details: object, message: string): void;
  warn(details: object, message: string): void;
  error(details: object, message: string): void;
}

/** One line of JSON for each event, on standard error. */
export function createLogger(): Logger {
  return pino(
    { base: undefined, timestamp: stdTimeFunctions.isoTime, formatters: { level: (level) => ({ level }) } },
    destination({ dest: process.stderr.fd, sync: true }),
  );
}
