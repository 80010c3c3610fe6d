import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

// A shell that starts, signals or ends the server on each line it reads. When its input closes, as it does even if
// this process is killed outright, it ends the server and removes the folder.
const KEEPER = `
  folder=$1 signal=$2; shift 2
  trap '' PIPE
  halt() {
    # Repeated, because a server that is still starting may not be listening for it yet.
    while [ -n "$server" ] && kill -s "$signal" "$server"; do sleep 0.02; done
    server=
  }
  while read -r order; do
    case $order in
      start) halt; "$@" </dev/null >>"$folder/log" 2>&1 & server=$! ;;
      halt) halt ;;
      STOP | CONT | TERM) kill -s "$order" "$server" ;;
    esac
    sleep 0.02
    if [ -n "$server" ] && kill -0 "$server"; then echo running; else server=; echo ended; fi
  done
  halt
  rm -rf "$folder"`;

const START_LIMIT_MS = 120_000;

export interface KeeperOptions {
  /** Holds the server's data and log, and is removed with it. */
  readonly folder: string;
  readonly command: readonly string[];
  readonly stopSignal: 'QUIT' | 'KILL';
  readonly user?: { uid: number; gid: number } | undefined;
  /** Resolves if the server is ready for use. */
  readonly probe: () => Promise<unknown>;
}

const keepers = new Set<Keeper>();

/** Runs a throwaway server that cannot outlive this process. */
export class Keeper {
  private readonly shell: ChildProcessWithoutNullStreams;
  private readonly ended: Promise<unknown>;

  constructor(private readonly options: KeeperOptions) {
    const { folder, stopSignal, command, user } = options;
    // In its own process group, so that Ctrl-C does not end it before it has cleaned up.
    this.shell = spawn('/bin/sh', ['-c', KEEPER, 'keeper', folder, stopSignal, ...command], {
      detached: true,
      cwd: '/',
      ...user,
    });
    this.shell.stderr.resume();
    // An order that follows `remove` has nobody to read it.
    this.shell.stdin.on('error', () => undefined);
    this.ended = once(this.shell, 'close');
    keepers.add(this);
  }

  /** Starts the server, or starts it again on the same data, and waits until it is ready. */
  async start(): Promise<void> {
    await this.order('start');
    const deadline = Date.now() + START_LIMIT_MS;
    while ((await this.order('check')) && Date.now() < deadline) {
      if (
        await this.options.probe().then(
          () => true,
          () => false,
        )
      )
        return;
    }
    const log = readFileSync(join(this.options.folder, 'log'), 'utf8').slice(-2_000);
    await this.remove();
    throw new Error(`a local server did not start:\n${log}`);
  }

  /** Ends the server abruptly, as a crash would, and keeps its data. */
  async halt(): Promise<void> {
    await this.order('halt');
  }

  /** Asks the server to shut down, and waits until it has. */
  async stop(): Promise<void> {
    await this.order('TERM');
    while (await this.order('check'));
  }

  /** Hangs the server's first process: its connections stay open, and new ones are accepted. */
  async freeze(): Promise<void> {
    await this.order('STOP');
  }

  async thaw(): Promise<void> {
    await this.order('CONT');
  }

  async remove(): Promise<void> {
    this.shell.stdin.end();
    await this.ended;
    keepers.delete(this);
  }

  /** Says whether the server is running afterwards. */
  private async order(order: 'start' | 'halt' | 'check' | 'STOP' | 'CONT' | 'TERM'): Promise<boolean> {
    this.shell.stdin.write(`${order}\n`);
    return String(await once(this.shell.stdout, 'data')).startsWith('running');
  }
}

/** Makes a signal end this process only once its servers are gone. */
export function removeServersOnSignal(first: () => Promise<unknown> = () => Promise.resolve()): void {
  const exitCodes = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 };
  for (const [signal, exitCode] of Object.entries(exitCodes)) {
    process.on(signal, () => {
      void first()
        .then(() => Promise.all([...keepers].map((keeper) => keeper.remove())))
        .finally(() => process.exit(exitCode));
    });
  }
}
