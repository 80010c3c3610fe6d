import type { MigrationInterface, QueryRunner } from 'typeorm';

export class CreateSchema1797724800000 implements MigrationInterface {
  readonly name = 'CreateSchema1797724800000';

  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      create table clock (
        id integer primary key,
        mode text,
        watermark bigint not null,
        rehearsal_time bigint not null
      );
      insert into clock values (1, null, -1, -1);

      create table sources (
        lane integer primary key,
        source jsonb not null,
        next_position bigint not null,
        latest_stamp bigint not null
      );

      create table facts (
        at bigint not null,
        position bigint not null,
        lane integer not null,
        route text collate "C",
        type text collate "C" not null,
        id text collate "C" not null,
        data text collate "C" not null,
        stamped_at bigint,
        refusal jsonb,
        listings jsonb,
        bytes bytea,
        primary key (at, lane, position)
      );
      create index facts_by_route on facts (route, at, lane, position);
      create index facts_by_id on facts (id);

      create table market (
        id integer primary key,
        at bigint not null,
        lane integer not null,
        position bigint not null,
        day_ends_at bigint,
        version bigint not null
      );
      insert into market values (1, -2, 0, 0, null, 0);

      create table exposures (
        id bigserial primary key,
        at bigint not null,
        body jsonb not null
      );

      create table subjects (
        name text collate "C" primary key,
        routes text[] not null,
        at bigint not null,
        lane integer not null,
        position bigint not null,
        next_deadline bigint,
        sequence bigint not null,
        version bigint not null,
        positions_from bigint not null default 0,
        positions_logged bigint not null default 0,
        state jsonb not null
      );

      create table entries (
        owner text collate "C" not null,
        book text collate "C" not null,
        key text collate "C" not null,
        value jsonb,
        version bigint not null,
        primary key (owner, book, key)
      );

      create table position_log (
        subject text collate "C" not null,
        version bigint not null,
        strike text collate "C" not null,
        "right" text collate "C" not null,
        holders text not null,
        primary key (subject, version, strike, "right")
      );
      alter table position_log alter holders set storage external;

      create view positions as select * from (
        select distinct on (subject, strike, "right", member, account)
          subject, strike, "right", holder ->> 0 as member, holder ->> 1 as account,
          (holder ->> 2)::bigint as long, (holder ->> 3)::bigint as short
        from position_log, json_array_elements(holders::json) as holder
        order by subject, strike, "right", member, account, version desc
      ) as latest where long > 0 or short > 0;

      create table events (
        subject text collate "C" not null,
        sequence bigint not null,
        body text not null,
        primary key (subject, sequence)
      );

      create table publications (
        subject text collate "C" primary key,
        sequence bigint not null
      );

      create table dead_letters (
        id bigserial primary key,
        key text collate "C" not null,
        body text not null,
        sent boolean not null default false,
        stored_at timestamptz not null default now()
      );
      create index dead_letters_unsent on dead_letters (id) where not sent;
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      drop view positions;
      drop table clock, sources, facts, market, exposures, subjects, entries, position_log, events, publications, dead_letters
    `);
  }
}
