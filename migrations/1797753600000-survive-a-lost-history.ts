import type { MigrationInterface, QueryRunner } from 'typeorm';

export class SurviveALostHistory1797753600000 implements MigrationInterface {
  readonly name = 'SurviveALostHistory1797753600000';

  /**
   * Facts that took effect later than their stamps get their placements now, so that old nights replay too. An
   * older intake would take a placement for a dead letter, and the renamed column stops it. An older engine does
   * not mark its saves, and the checks stop that.
   */
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      -- Running services take these in either order.
      do $$ begin loop begin
        lock table market, subjects, sources;
        exit;
      exception when deadlock_detected then null; end; end loop; end $$;

      alter table sources rename latest_stamp to newest_stamp;

      alter table market add saves text[];
      alter table subjects add saves text[];
      update market set saves = array[version || ':' || gen_random_uuid()];
      update subjects set saves = array[version || ':' || gen_random_uuid()];
      alter table market alter saves set not null,
        add constraint market_marks_saves check (saves[cardinality(saves)] like version || ':%');
      alter table subjects alter saves set not null,
        add constraint subjects_mark_saves check (saves[cardinality(saves)] like version || ':%');

      create table placements (
        lane integer not null,
        from_position bigint not null,
        next_position bigint not null,
        not_before bigint not null,
        primary key (lane, from_position)
      );
      insert into placements
        select lane, min(position), max(position) + 1, at from facts where stamped_at is not null group by lane, at;

      create table outlets (
        partition integer primary key,
        accounted int8multirange not null
      );

      create table published_ahead (
        subject text collate "C" primary key,
        sequence bigint not null,
        at bigint not null,
        body text not null
      );
    `);
  }

  down(): Promise<void> {
    return Promise.reject(new Error('this cannot be undone; restore a backup, or rebuild from the topics'));
  }
}
