import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join, relative } from 'node:path';
import { postgresPrograms } from './postgres-programs';

const scratch = mkdtempSync(join(tmpdir(), 'expiry-test-'));
afterAll(() => rmSync(scratch, { recursive: true }));
afterEach(() => jest.restoreAllMocks());

/** Programs that only say what they are. */
function folderOf(release, { programs = ['initdb', 'postgres'], code = 0 } = {}) {
  const folder = mkdtempSync(join(scratch, 'programs-'));
  for (const name of programs)
    writeFileSync(join(folder, name), `#!/bin/sh\necho "${name} (PostgreSQL) ${release}"\nexit ${code}`, {
      mode: 0o755,
    });
  return folder;
}

function chosen(path, named = undefined) {
  jest.replaceProperty(process, 'env', { PATH: path.join(delimiter), EXPIRY_POSTGRES_PROGRAMS: named });
  return postgresPrograms(scratch, undefined);
}

describe('the PostgreSQL for a scratch server', () => {
  const sound = folderOf('16.4 (Debian 16.4-1.pgdg120+1)');
  const unsound = [
    ['it has no initdb', join(scratch, 'nowhere')],
    ['it has no postgres', folderOf('17.2', { programs: ['initdb'] })],
    ['its initdb does not run', folderOf('17.2', { code: 127 })],
    ['its initdb is of release 14', folderOf('14.13')],
    ['its initdb is of release 19', folderOf('19beta1')],
  ];

  it('is the first on the PATH that will do, and never one that depends on the working folder', () => {
    const nearby = relative('.', folderOf('18.1'));
    expect(chosen([nearby, ...unsound.map(([, folder]) => folder), sound, folderOf('18.1')])).toBe(sound);
  });

  it('is the one that is named, whatever is on the PATH', () => {
    expect(chosen([folderOf('18.1')], relative('.', sound))).toBe(sound);
    expect(chosen([sound], 'bundled')).toMatch(/native\/bin$/);
  });

  it.each(unsound)('is not replaced by another if it is named and %s', (fault, folder) => {
    expect(() => chosen([sound], folder)).toThrow(
      `EXPIRY_POSTGRES_PROGRAMS must be a folder of PostgreSQL 15 to 18, but ${fault}`,
    );
  });
});
