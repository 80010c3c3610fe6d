import type { MigrationInterface, QueryRunner } from 'typeorm';

export class QueueInputs1797811200000 implements MigrationInterface {
  readonly name = 'QueueInputs1797811200000';

  /**
   * Shares out the rows and blocks of `facts`: what the market has passed goes to `inputs`, and also to `inbox` where
   * a subject has yet to apply it, and the rest to `arrivals`. An older intake or engine finds no table to work on.
   */
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      -- Running services take these in any order.
      do $$ begin loop begin
        lock table market, subjects, sources, facts, trade_ids;
        exit;
      exception when deadlock_detected then null; end; end loop; end $$;

      create table arrivals (
        at bigint not null,
        position bigint not null,
        lane integer not null,
        size integer not null,
        run text not null,
        primary key (at, lane, position)
      );
      alter table arrivals alter run set storage external;

      create table inputs (
        at bigint not null,
        refused boolean not null,
        key text collate "C" not null,
        content text not null
      );

      create table inbox (
        at bigint not null,
        position bigint not null,
        lane integer not null,
        subject text collate "C" not null,
        facts text not null,
        primary key (subject, at, lane, position)
      );
      alter table inbox alter facts set storage external;

      create temporary table unpacked on commit drop as
        select at, lane, position, route, type, content, stamped_at, refusal, listings, bytes,
          case type when 'trade.executed' then to_json(id)::text else format('["%s",%s]', type, to_json(id)) end collate "C" as key
        from facts where type <> 'trades'
        union all
        select at + (trade ->> 0)::bigint, lane, position + (trade ->> 1)::bigint, route, 'trade.executed',
          head || regexp_replace(left(trade::text, -length(id) - 2), '^\\[\\d+,\\d+', '') || ']', null, null, null, null, id
        from (
          select at, lane, position, route, content, format('[%s,%s', content::json -> 0, content::json -> 1) as head
          from facts where type = 'trades' offset 0
        ) as block, json_array_elements(content::json -> 2) as trade, cast(trade -> 12 as text) as id;

      create temporary view passed as
        select u.* from unpacked u, market m where (u.at, u.lane, u.position) <= (m.at, m.lane, m.position);

      create temporary table taken on commit drop as
        select at, lane, position, refusal is not null as refused, content,
          case when row_number() over (partition by key order by at, lane, position) = 1 then key
            else key || ' ' || encode(sha256(convert_to(content, 'UTF8')), 'hex') end as key
        from passed where type <> 'limit.breached';
      insert into inputs select distinct on (key) at, refused, key, content from taken order by key;
      create index inputs_by_key on inputs using hash (key);

      insert into inbox
        select (max(array[at, lane, position]))[1], (max(array[at, lane, position]))[3], (max(array[at, lane, position]))[2],
          name, '[' || string_agg(fact, ',' order by at, lane, position) || ']'
        from (
          select name, f.at, f.lane, f.position,
            (row_number() over (partition by name order by f.at, f.lane, f.position) - 1) / 500 as nth,
            format('[%s,%s,%s,%s,%s,%s]', f.at, f.lane, f.position, f.key, f.content, jsonb_strip_nulls(jsonb_build_object(
              'stampedAt', stamped_at, 'refusal', refusal, 'listings', listings,
              'referent', case when r.key is not null then
                jsonb_build_object('at', r.at, 'key', r.key, 'content', r.content, 'isRefused', r.refused) end
            ))) as fact
          from subjects s cross join unnest(routes) as heard
            join passed f on route = heard and (f.at, f.lane, f.position) > (s.at, s.lane, s.position)
            left join taken r on (r.at, r.lane, r.position) < (f.at, f.lane, f.position) and r.key =
              case when type in ('trade.busted', 'trade.adjusted', 'trade.review-requested')
                then (f.content::json -> 'trade')::text end
        ) as pending group by name, nth;

      insert into arrivals
        select (min(array[at, lane, position]))[1], (min(array[at, lane, position]))[3], (min(array[at, lane, position]))[2],
          count(*), string_agg(line, '' order by at, lane, position)
        from (
          select u.at, u.lane, u.position, (row_number() over (order by u.at, u.lane, u.position) - 1) / 200 as nth,
            concat_ws(chr(31), coalesce(route, ''), format('[%s,%s,%s,%s,%s]', u.at, u.lane, u.position, key, content),
              coalesce(stamped_at::text, ''), coalesce(translate(encode(bytes, 'base64'), chr(10), ''), ''), '') as line
          from unpacked u, market m where (u.at, u.lane, u.position) > (m.at, m.lane, m.position)
        ) as waiting group by nth;

      drop view passed;
      drop table facts, trade_ids;
      alter table subjects drop routes, drop open_blocks;
    `);
  }

  down(): Promise<void> {
    return Promise.reject(new Error('this cannot be undone; restore a backup, or rebuild from the topics'));
  }
}
