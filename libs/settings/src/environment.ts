import { readFileSync } from 'node:fs';
import { messageOf, UsageError } from './usage-error';

type Variables = Readonly<Record<string, string | undefined>>;

const SASL_MECHANISMS = ['plain', 'scram-sha-256', 'scram-sha-512'] as const;

type Credentials<Mechanism> = Mechanism extends string
  ? { mechanism: Mechanism; username: string; password: string }
  : never;

export interface KafkaSettings {
  readonly brokers: string[];
  readonly topicPrefix: string;
  readonly tls?: { readonly ca?: string; readonly cert?: string; readonly key?: string };
  readonly sasl?: Credentials<(typeof SASL_MECHANISMS)[number]>;
}

export interface Address {
  readonly host: string;
  readonly port: number;
}

/** An OpenID Connect provider, and this site as its client. */
export interface SignOnSettings {
  readonly issuer: string;
  readonly clientId: string;
  readonly clientSecret: string | undefined;
  /** Taken besides the client's id, for the access tokens of programs. */
  readonly audience: string | undefined;
  readonly scope: string;
  readonly nameClaim: string;
  readonly memberClaim: string;
}

/** The console or the gateway. */
export interface SiteSettings {
  readonly address: Address;
  readonly users: readonly { member: string | undefined; name: string; token: string }[];
  readonly signOn: SignOnSettings | undefined;
}

const ISSUER = /^(https:\/\/[\w.-]+|http:\/\/(127\.0\.0\.1|localhost))(:\d{1,5})?(\/[^\s?#]*)?$/;
const SHORTEST_SECRET = 32;
const ADDRESS = /^(\[[\da-fA-F:]+\]|[\w.-]+):\d{1,5}$/;
/** kafkajs cannot take an IPv6 address. */
const BROKERS = /^[\w.-]+:\d{1,5}(\s*,\s*[\w.-]+:\d{1,5})*$/;

/**
 * Where and how the services run. Each setting is checked when it is asked for, and never echoed. Any of
 * them can instead be read from the file that the same name with `_FILE` points to.
 */
export class Environment {
  constructor(private readonly variables: Variables = process.env) {}

  get configFile(): string | undefined {
    return this.optional('EXPIRY_CONFIG');
  }

  /** Where the console and the gateway start from, if there is one at that path. */
  get checkpointFile(): string | undefined {
    return this.optional('EXPIRY_CHECKPOINT');
  }

  get databaseUrl(): string {
    return this.read(
      'DATABASE_URL',
      /^postgres(ql)?:\/\/./,
      'a URL such as postgres://user:password@host/expiry',
    );
  }

  get kafka(): KafkaSettings {
    return {
      brokers: this.read('KAFKA_BROKERS', BROKERS, 'host:port, or several with commas').split(/\s*,\s*/),
      topicPrefix: this.read(
        'EXPIRY_TOPIC_PREFIX',
        /^[\w.-]{1,200}$/,
        'letters, digits, dots and hyphens',
        'clearing',
      ),
      tls: this.kafkaTls(),
      sasl: this.kafkaSasl(),
    };
  }

  get rehearsal(): boolean {
    return this.flag('EXPIRY_REHEARSAL');
  }

  get skipMissingInputs(): boolean {
    return this.flag('EXPIRY_SKIP_MISSING_INPUTS');
  }

  /** A rehearsal may use a short one, such as the seed of an `expiry run` that it is to match. */
  get secret(): string {
    const shortest = this.rehearsal ? 1 : SHORTEST_SECRET;
    const expected = `a secret of at least ${SHORTEST_SECRET} characters for the draw; try: openssl rand -hex 32`;
    return this.read('EXPIRY_SECRET', new RegExp(`^.{${shortest},}$`), expected);
  }

  /** The secret, if there is one, and those that came before it. */
  get knownSecrets(): string[] {
    const retired = this.optional('EXPIRY_RETIRED_SECRETS')?.split(/\r?\n/) ?? [];
    return [this.optional('EXPIRY_SECRET') ?? '', ...retired].filter((secret) => secret !== '');
  }

  get clockSkewMs(): number {
    return Number(this.read('EXPIRY_CLOCK_SKEW_MS', /^\d{1,6}$/, 'a whole number of milliseconds', '1000'));
  }

  get stallSeconds(): number {
    return Number(this.read('EXPIRY_STALL_SECONDS', /^[1-9]\d{0,4}$/, 'a whole number of seconds', '300'));
  }

  /** Where probes and metrics are served, if anywhere. */
  get monitoringAddress(): Address | undefined {
    return this.optional('EXPIRY_MONITORING') === undefined ? undefined : this.address('EXPIRY_MONITORING');
  }

  /** A user whose name is among the designees may act; the others may read. */
  get console(): SiteSettings {
    return this.site('EXPIRY_CONSOLE', '127.0.0.1:8080', false);
  }

  get gateway(): SiteSettings {
    return this.site('EXPIRY_GATEWAY', '127.0.0.1:8081', true);
  }

  get logLevel(): string {
    return this.read('LOG_LEVEL', /^(debug|info|warn|error)$/, 'debug, info, warn or error', 'info');
  }

  /** There is no default user. */
  private site(prefix: string, address: string, hasMembers: boolean): SiteSettings {
    const signOn = this.signOn(`${prefix}_OIDC`);
    const name = `${prefix}_USERS`;
    const users = signOn && this.optional(name) === undefined ? [] : this.users(name, hasMembers);
    return { address: this.address(prefix, address), users, signOn };
  }

  private users(variable: string, hasMembers: boolean): SiteSettings['users'] {
    const expected = `${hasMembers ? 'member:' : ''}name:token for each user, with commas or line ends between, each token at least 20 letters, digits or - _ . ~ + / =`;
    const entries = this.read(variable, /\S/, expected)
      .trim()
      .split(/\s*[,\n]\s*/);
    const users = entries.map((entry, index) => {
      const [, member, name, token] =
        /^(?:([^:]{1,256}):)?([^:]{1,256}):([\w.~+/=-]{20,})$/.exec(entry) ?? [];
      if (name === undefined || token === undefined || hasMembers !== (member !== undefined))
        throw new UsageError(`${variable} must be ${expected}; entry ${index + 1} is not`);
      return { member, name, token };
    });
    if (new Set(users.map(({ token }) => token)).size < users.length)
      throw new UsageError(`${variable} gives two users one token`);
    return users;
  }

  private signOn(prefix: string): SignOnSettings | undefined {
    const given = (name: string) => this.optional(`${prefix}_${name}`);
    if ((given('ISSUER') ?? given('CLIENT_ID')) === undefined) return undefined;
    return {
      issuer: this.read(`${prefix}_ISSUER`, ISSUER, "the provider's https URL; only loopback may be http"),
      clientId: this.read(`${prefix}_CLIENT_ID`, /./, `given along with ${prefix}_ISSUER`),
      clientSecret: given('CLIENT_SECRET'),
      audience: given('AUDIENCE'),
      scope: given('SCOPE') ?? 'openid',
      nameClaim: given('NAME_CLAIM') ?? 'sub',
      memberClaim: given('MEMBER_CLAIM') ?? 'member',
    };
  }

  private kafkaTls(): KafkaSettings['tls'] {
    const [ca, cert, key] = ['KAFKA_TLS_CA', 'KAFKA_TLS_CERT', 'KAFKA_TLS_KEY'].map((name) =>
      this.optional(name),
    );
    if ((cert === undefined) !== (key === undefined))
      throw new UsageError('KAFKA_TLS_CERT and KAFKA_TLS_KEY go together');
    if (this.flag('KAFKA_TLS')) return { ca, cert, key };
    if ((ca ?? cert) !== undefined)
      throw new UsageError('a Kafka certificate is set, but KAFKA_TLS is not true');
    return undefined;
  }

  private kafkaSasl(): KafkaSettings['sasl'] {
    const given = this.optional('KAFKA_SASL_MECHANISM')?.toLowerCase();
    if ((given ?? this.optional('KAFKA_SASL_USERNAME')) === undefined) return undefined;
    const mechanism = SASL_MECHANISMS.find((known) => known === given);
    if (!mechanism) throw new UsageError(`KAFKA_SASL_MECHANISM must be one of ${SASL_MECHANISMS.join(', ')}`);
    const credential = (name: string) => this.read(name, /./, 'given along with KAFKA_SASL_MECHANISM');
    return {
      mechanism,
      username: credential('KAFKA_SASL_USERNAME'),
      password: credential('KAFKA_SASL_PASSWORD'),
    };
  }

  private address(name: string, fallback?: string): Address {
    const written = this.read(name, ADDRESS, 'host:port, such as 127.0.0.1:9464', fallback);
    const colon = written.lastIndexOf(':');
    return { host: written.slice(0, colon).replace(/^\[|\]$/g, ''), port: Number(written.slice(colon + 1)) };
  }

  private flag(name: string): boolean {
    return this.read(name, /^(true|false)$/, 'true or false', 'false') === 'true';
  }

  private optional(name: string): string | undefined {
    const [value, file] = [this.variables[name], this.variables[`${name}_FILE`]];
    if (value) return value;
    try {
      return file ? readFileSync(file, 'utf8').replace(/\r?\n$/, '') : undefined;
    } catch (error) {
      throw new UsageError(`${name}_FILE cannot be read: ${messageOf(error)}`);
    }
  }

  private read(name: string, form: RegExp, expected: string, fallback?: string): string {
    const value = this.optional(name) ?? fallback;
    if (value === undefined) throw new UsageError(`${name} is not set; it must be ${expected}`);
    if (!form.test(value)) throw new UsageError(`${name} must be ${expected}`);
    return value;
  }
}
