#!/usr/bin/env node
import { CommanderError } from 'commander';
import { messageOf, UsageError } from '#libs/errors';
import { program } from './program';
import { complain } from './terminal';

// A reader such as `head` may stop early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

program.parseAsync().catch((error: unknown) => {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else {
    complain(`expiry: ${messageOf(error)}`);
    process.exitCode = error instanceof UsageError ? 2 : 1;
  }
});
