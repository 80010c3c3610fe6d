import { Readable } from 'node:stream';
import { BadRequestException, createParamDecorator, StreamableFile } from '@nestjs/common';
import { z } from 'zod';
import { describeIssues } from '#libs/contracts';
import type { User } from './access';

/** Who each request is from. That is known before its body is read. */
export const callers = new WeakMap<object, User>();

export const Caller = createParamDecorator((_, context) =>
  callers.get(context.switchToHttp().getRequest<object>()),
);

export function checked<T>(schema: z.ZodType<T>, given: unknown): T {
  const parsed = schema.safeParse(given);
  if (!parsed.success) throw new BadRequestException(describeIssues(parsed.error, given));
  return parsed.data;
}

export const searchWords = z.string().max(200).default('');
export const lineOffset = z.string().regex(/^\d{1,9}$/, 'must be a whole number');

export function download(type: 'text/csv' | 'application/xml', pieces: Iterable<string>): StreamableFile {
  return new StreamableFile(Readable.from(pieces, { objectMode: false }), {
    type: `${type}; charset=utf-8`,
    disposition: 'attachment',
  });
}
