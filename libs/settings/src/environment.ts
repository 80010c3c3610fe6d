import { UsageError } from './usage-error';

type Variables = Readonly<Record<string, string | undefined>>;

export interface KafkaSettings {
  readonly brokers: string[];
  readonly topicPrefix: string;
}

const SHORTEST_SECRET = 32;

/** Where and how the services run. Each setting is checked when it is asked for, and never echoed. */
export class Environment {
  constructor(private readonly variables: Variables = process.env) {}

  get configFile(): string | undefined {
    return this.optional('EXPIRY_CONFIG');
  }

  get databaseUrl(): string {
    return this.read(
      'DATABASE_URL',
      /^postgres(ql)?:\/\/./,
      'a URL such as postgres://user:password@host/expiry',
    );
  }

  get kafka(): KafkaSettings {
    const brokers = this.read(
      'KAFKA_BROKERS',
      /^[^\s,:/]+:\d+(\s*,\s*[^\s,:/]+:\d+)*$/,
      'host:port, or several with commas',
    );
    return {
      brokers: brokers.split(/\s*,\s*/),
      topicPrefix: this.read(
        'EXPIRY_TOPIC_PREFIX',
        /^[\w.-]{1,200}$/,
        'letters, digits, dots and hyphens',
        'clearing',
      ),
    };
  }

  get rehearsal(): boolean {
    return this.read('EXPIRY_REHEARSAL', /^(true|false)$/, 'true or false', 'false') === 'true';
  }

  /** A rehearsal may use a short one, such as the seed of an `expiry run` that it is to match. */
  get secret(): string {
    const shortest = this.rehearsal ? 1 : SHORTEST_SECRET;
    const expected = `a secret of at least ${SHORTEST_SECRET} characters for the draw; try: openssl rand -hex 32`;
    return this.read('EXPIRY_SECRET', new RegExp(`^.{${shortest},}$`, 's'), expected);
  }

  get clockSkewMs(): number {
    return Number(this.read('EXPIRY_CLOCK_SKEW_MS', /^\d{1,6}$/, 'a whole number of milliseconds', '1000'));
  }

  get logLevel(): string {
    return this.read('LOG_LEVEL', /^(debug|info|warn|error)$/, 'debug, info, warn or error', 'info');
  }

  private optional(name: string): string | undefined {
    const value = this.variables[name];
    return value === '' ? undefined : value;
  }

  private read(name: string, form: RegExp, expected: string, fallback?: string): string {
    const value = this.optional(name) ?? fallback;
    if (value === undefined) throw new UsageError(`${name} is not set; it must be ${expected}`);
    if (!form.test(value)) throw new UsageError(`${name} must be ${expected}`);
    return value;
  }
}
