// Installs and builds, each only if it is needed. Runs before start, test and stack, and when npm packs or
// installs this folder. It uses nothing but Node, since at first there is nothing else.
import { execFileSync } from 'node:child_process';
import { hash } from 'node:crypto';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import process from 'node:process';
import { fileURLToPath } from 'node:url';

process.chdir(dirname(dirname(fileURLToPath(import.meta.url))));

function fingerprint(paths) {
  const files = paths.flatMap((path) =>
    statSync(path).isDirectory()
      ? readdirSync(path, { recursive: true }).map((name) => join(path, name))
      : path,
  );
  const sources = files.filter((file) => !file.endsWith('.spec.ts') && statSync(file).isFile()).sort();
  return hash('sha256', sources.map((file) => `${file} ${hash('sha256', readFileSync(file))}`).join('\n'));
}

function unlessDone(stampFile, inputs, work) {
  const stamp = fingerprint(inputs);
  if (existsSync(stampFile) && readFileSync(stampFile, 'utf8') === stamp) return;
  work();
  writeFileSync(stampFile, stamp);
}

/** Their output goes to standard error, which leaves standard output to results. */
function run(message, command, ...args) {
  process.stderr.write(`${message}\n`);
  execFileSync(command, args, { stdio: ['ignore', 2, 2], env: { ...process.env, EXPIRY_INSTALLING: 'yes' } });
}

const TSC = 'node_modules/typescript/bin/tsc';

if (!process.env.EXPIRY_INSTALLING) {
  unlessDone('node_modules/.installed', ['package-lock.json'], () => {
    const npmHasJustInstalled = process.env.npm_lifecycle_event === 'prepare' && existsSync(TSC);
    if (npmHasJustInstalled) return;
    // A global install from git passes its own settings down to this one.
    const local = ['--global=false', '--location=project', '--prefix=.', '--include=dev', '--dry-run=false'];
    run('Installing dependencies…', 'npm', 'ci', ...local, '--no-audit', '--no-fund', '--loglevel=error');
  });
  unlessDone(
    'dist/.built',
    ['apps', 'libs', 'migrations', 'tools', 'tsconfig.json', 'package-lock.json'],
    () => {
      rmSync('dist', { recursive: true, force: true });
      run('Building…', process.execPath, TSC);
      const { buildSync } = createRequire(import.meta.url)('esbuild');
      buildSync({
        entryPoints: {
          console: 'libs/page/browser/console/main.tsx',
          gateway: 'libs/page/browser/gateway/main.tsx',
        },
        outdir: 'dist/libs/page/browser',
        bundle: true,
        minify: true,
        target: 'es2022',
      });
      chmodSync('dist/apps/cli/src/main.js', 0o755);
    },
  );
}
