import type { LoggerService } from '@nestjs/common';
import { destination, type Logger, pino, stdTimeFunctions } from 'pino';
import { messageOf } from '#libs/errors';

/** Only the message and stack: a failed query's error also holds its parameters, a draw key among them. */
function describeError(error: unknown): object {
  return { message: messageOf(error), stack: error instanceof Error ? error.stack : undefined };
}

/** One JSON object a line, on standard error. */
export function createLog(level: string): Logger {
  return pino(
    {
      level,
      timestamp: stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      serializers: { err: describeError },
    },
    destination({ fd: 2, sync: true }),
  );
}

/** Options for any Nest application here: its own messages go to the log, and its errors to the caller. */
export function nestOptions(log: Logger): { logger: LoggerService; abortOnError: false } {
  const debug = (message: unknown) => log.debug(messageOf(message));
  return { logger: { log: debug, warn: debug, error: debug }, abortOnError: false };
}
