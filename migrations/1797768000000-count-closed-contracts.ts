import type { MigrationInterface, QueryRunner } from 'typeorm';

export class CountClosedContracts1797768000000 implements MigrationInterface {
  readonly name = 'CountClosedContracts1797768000000';

  /**
   * A report may open again only what trades have closed, which was not counted. For each open subject this adds up
   * what every account has loaded or bought and not exercised, and writes its positions anew with the part of that
   * which is not open. Otherwise a report would be refused here and taken in a replay.
   */
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      lock table subjects in exclusive mode;
      create temporary view open_subjects as select * from subjects where state -> 'nights' <> '[]';

      create temporary table told on commit drop as
        select subject, event ->> 'type' as type, event -> 'data' as data
        from open_subjects join events on subject = name, cast(body as jsonb) as event
        where body like '%"type":"input.rejected"%' or body like '%"stage":"final"%';

      create temporary table counted on commit drop as
      with inputs as (
        select route as subject, 'trade.executed' as type, trade ->> 12 as id, f.at + (trade ->> 0)::bigint as at, f.lane,
          f.position + (trade ->> 1)::bigint as position, trade ->> 2 as "right", trade ->> 3 as strike,
          trade ->> 5 as member, trade ->> 6 as account, (trade ->> 4)::bigint as bought
        from open_subjects join facts f on route = name and type = 'trades', jsonb_array_elements(content::jsonb -> 2) as trade
        union all
        select route, type, id, f.at, f.lane, f.position, trade ->> 2, trade ->> 3, trade ->> 5, trade ->> 6, (trade ->> 4)::bigint
        from open_subjects join facts f on route = name and type = 'trade.executed' and refusal is null, cast(content as jsonb) as trade
        union all
        select route, type, id, f.at, f.lane, f.position, load ->> 'right', load ->> 'strike', load ->> 'member',
          load ->> 'account', (load ->> 'long')::bigint
        from open_subjects join facts f on route = name and type = 'position.loaded' and refusal is null, cast(content as jsonb) as load
      ), void as (
        select subject, data ->> 'inputType' as type, data ->> 'input' as id from told
        where type = 'input.rejected' and data ->> 'code' <> 'id-reused'
        union
        select owner, 'trade.executed', key from entries where book = 'amendments' and value -> 'busted' = 'true'
      ), amounts as (
        select subject, "right", strike, member, account, bought, 0 as long, 0 as short
        from inputs i join open_subjects s on name = subject and (i.at, i.lane, i.position) <= (s.at, s.lane, s.position)
        where not exists (select from void v where (v.subject, v.type, v.id) = (i.subject, i.type, i.id))
        union all
        select subject, data ->> 'right', data ->> 'strike', data ->> 'member', data ->> 'account',
          -(data ->> 'exercised')::bigint, 0, 0
        from told where type = 'exercise.determined'
        union all
        select subject, "right", strike, member, account, 0, long, short from positions join open_subjects on name = subject
      )
      select subject, "right", strike, member, account, sum(long) as long, sum(short) as short, sum(bought - long) as closed
      from amounts group by 1, 2, 3, 4, 5;
      delete from counted where (long, short, closed) = (0, 0, 0);

      delete from position_log using open_subjects where subject = name;
      update open_subjects set version = version + 1, saves = array[version + 1 || ':' || gen_random_uuid()],
        positions_from = version + 1, positions_logged = (select count(*) from counted where subject = name);
      insert into position_log
        select subject, version, strike, "right", json_agg(json_build_array(member, account, long, short, closed))::text
        from counted join subjects on name = subject group by 1, 2, 3, 4;
      drop view open_subjects;
    `);
  }

  down(): Promise<void> {
    return Promise.reject(new Error('this cannot be undone; restore a backup, or rebuild from the topics'));
  }
}
