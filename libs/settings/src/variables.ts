import { readFileSync } from 'node:fs';
import { messageOf, UsageError } from '#libs/errors';

/** Only loopback may be http. */
export const HTTPS_URL = /^(https:\/\/[\w.-]+|http:\/\/(127\.0\.0\.1|localhost))(:\d{1,5})?(\/[^\s?#]*)?$/;

/** Environment variables, which are never echoed. Any can instead be read from the file that its name with `_FILE` points to. */
export class Variables {
  constructor(private readonly variables: Readonly<Record<string, string | undefined>>) {}

  flag(name: string): boolean {
    return this.read(name, /^(true|false)$/, 'true or false', 'false') === 'true';
  }

  optional(name: string): string | undefined {
    const [value, file] = [this.variables[name], this.variables[`${name}_FILE`]];
    if (value) return value;
    try {
      return file ? readFileSync(file, 'utf8').replace(/\r?\n$/, '') : undefined;
    } catch (error) {
      throw new UsageError(`${name}_FILE cannot be read: ${messageOf(error)}`);
    }
  }

  read(name: string, form: RegExp, expected: string, fallback?: string): string {
    const value = this.optional(name) ?? fallback;
    if (value === undefined) throw new UsageError(`${name} is not set; it must be ${expected}`);
    if (!form.test(value)) throw new UsageError(`${name} must be ${expected}`);
    return value;
  }
}
