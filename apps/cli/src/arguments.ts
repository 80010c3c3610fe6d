import { InvalidArgumentError } from 'commander';
import { values } from '#libs/contracts';
import type { Instant, Rulebook } from '#libs/rules';
import { Environment, loadRulebook } from '#libs/settings';

export interface CommonOptions {
  readonly config?: string;
}

export function rulebookOf({ config }: CommonOptions): Rulebook {
  return loadRulebook(config ?? new Environment().configFile);
}

export function timeArgument(text: string): Instant {
  const instant = values.parseInstant(text);
  if (instant === undefined) throw new InvalidArgumentError(`It ${values.A_TIME}.`);
  return instant;
}

export function countArgument(text: string): number {
  if (!/^[1-9]\d{0,3}$/.test(text))
    throw new InvalidArgumentError('It must be a whole number from 1 to 9999.');
  return Number(text);
}

export function textArgument(text: string): string {
  if (text === '') throw new InvalidArgumentError('It must not be empty.');
  return text;
}
