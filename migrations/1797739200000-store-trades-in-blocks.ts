import type { MigrationInterface, QueryRunner } from 'typeorm';

export class StoreTradesInBlocks1797739200000 implements MigrationInterface {
  readonly name = 'StoreTradesInBlocks1797739200000';

  /**
   * Trades that are already stored stay rows, and only their ids are claimed. An intake or engine that knows
   * nothing of blocks could book a trade twice; the renamed column stops it before it commits anything.
   */
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      lock table market in exclusive mode;
      lock table subjects, facts;
      alter table facts rename data to content;
      alter table facts add size integer not null default 1, alter content set storage external;
      alter table subjects add open_blocks jsonb not null default '[]';

      create table trade_ids (
        id text collate "C" not null,
        subject text collate "C",
        at bigint,
        lane integer,
        position bigint
      );
      insert into trade_ids (id, subject)
        select id, case when min(subject) = max(subject) then min(subject) end
        from facts, concat(content::json ->> 0, '/', content::json ->> 1) as subject
        where type = 'trade.executed' group by id;
      alter table trade_ids add primary key (id);
    `);
  }

  down(): Promise<void> {
    return Promise.reject(
      new Error('blocks of trades cannot be undone; rebuild the database from the topics'),
    );
  }
}
