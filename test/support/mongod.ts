import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { MongoBinary, MongoMemoryServer } from 'mongodb-memory-server-core';
import { findProgram, ROOT } from './programs';

const VERSION = '8.0.23';

export async function findMongod() {
  const given = process.env.MONGOD_BIN || findProgram('mongod');
  if (given) {
    fs.accessSync(given, fs.constants.X_OK);
    return given;
  }
  const folder = path.join(ROOT, '.cache', `mongodb-${VERSION}`);
  const binary = path.join(folder, 'bin', 'mongod');
  if (fs.existsSync(binary)) return binary;

  // Debian has no mongod, so it comes from conda-forge or else from its makers.
  const micromamba = process.platform === 'linux' && findProgram('micromamba');
  if (!micromamba) return MongoBinary.getPath({ version: VERSION, downloadDir: folder });
  console.error('Fetching mongod into .cache, once.');
  fs.rmSync(folder, { recursive: true, force: true });
  const channel = ['--override-channels', '--channel', 'conda-forge'];
  const args = ['create', '--yes', '--prefix', folder, ...channel, `mongodb=${VERSION}`];
  execFileSync(micromamba, args, { stdio: 'pipe' });
  return binary;
}

/** The `binary` option of mongodb-memory-server, for a program of any version. */
export function asBinary(systemBinary) {
  process.env.MONGOMS_SYSTEM_BINARY_VERSION_CHECK = 'false';
  return { systemBinary, version: VERSION };
}

export function startMongod(systemBinary, instance = {}) {
  return MongoMemoryServer.create({
    binary: asBinary(systemBinary),
    instance: { storageEngine: 'wiredTiger', ip: '127.0.0.1', launchTimeout: 60_000, ...instance },
  });
}
