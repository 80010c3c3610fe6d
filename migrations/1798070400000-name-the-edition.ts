import type { MigrationInterface, QueryRunner } from 'typeorm';

export class NameTheEdition1798070400000 implements MigrationInterface {
  readonly name = 'NameTheEdition1798070400000';

  /**
   * No data changes. An older intake or engine would drop the edition from the new settings, and decide otherwise than
   * a replay. The renamed columns stop intake, the market and each subject before they commit anything.
   */
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      -- Running services take these in any order.
      do $$ begin loop begin
        lock table market, sources, arrivals, inbox;
        exit;
      exception when deadlock_detected then null; end; end loop; end $$;

      alter table sources rename last_stamp to highest_stamp;
      alter table arrivals rename packed to packed_run;
      alter table inbox rename facts to packed_facts;
    `);
  }

  down(): Promise<void> {
    return Promise.reject(new Error('this cannot be undone; restore a backup, or rebuild from the topics'));
  }
}
