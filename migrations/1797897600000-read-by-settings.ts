import type { MigrationInterface, QueryRunner } from 'typeorm';

export class ReadBySettings1797897600000 implements MigrationInterface {
  readonly name = 'ReadBySettings1797897600000';

  /**
   * No data changes. An older intake would make dead letters of the new settings and of records that those have it
   * read, and an older market would lose the headers. The renamed columns stop both before they commit anything.
   */
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      -- Running services take these in any order.
      do $$ begin loop begin
        lock table market, sources, arrivals;
        exit;
      exception when deadlock_detected then null; end; end loop; end $$;

      alter table arrivals rename run to packed;
      alter table sources rename newest_stamp to last_stamp;
    `);
  }

  down(): Promise<void> {
    return Promise.reject(new Error('this cannot be undone; restore a backup, or rebuild from the topics'));
  }
}
