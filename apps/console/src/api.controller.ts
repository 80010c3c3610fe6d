import {
  Body,
  Controller,
  ForbiddenException,
  Get,
  HttpCode,
  NotFoundException,
  Post,
  Query,
  ServiceUnavailableException,
  type StreamableFile,
  UseGuards,
} from '@nestjs/common';
import { type Overview, pageOf, type ResultsPage, search, type Session, type SubjectView } from '#libs/board';
import type { DataOf } from '#libs/contracts';
import { linesCsv } from '#libs/fold';
import { sendOperation } from '#libs/kafka';
import { ServiceContext } from '#libs/service';
import { Caller, CaughtUp, checked, download, Feed, type User } from '#libs/site';
import { decision, pageQuery, release, scheduleChange, searchQuery, subjectQuery } from './requests';

function known<T>(view: T | undefined): T {
  if (view === undefined) throw new NotFoundException('the console has no such subject');
  return view;
}

@Controller('api')
export class ApiController {
  constructor(
    private readonly feed: Feed,
    private readonly context: ServiceContext,
  ) {}

  @Get('session')
  session(@Caller() { name }: User): Session {
    const user = { name, isDesignee: this.context.rulebook.designees.includes(name) };
    return { user, ...this.feed.session(), revision: this.feed.board.revision };
  }

  @Get('overview')
  @UseGuards(CaughtUp)
  overview(): Overview {
    return this.feed.board.overview(this.feed.now);
  }

  @Get('subject')
  @UseGuards(CaughtUp)
  subject(@Query() query: unknown): SubjectView {
    return known(this.feed.board.subject(checked(subjectQuery, query).subject));
  }

  @Get('results')
  @UseGuards(CaughtUp)
  results(@Query() given: unknown): ResultsPage {
    const { subject, query, offset } = checked(pageQuery, given);
    return pageOf(known(this.feed.board.lines(subject)), query, Number(offset));
  }

  @Get('results.csv')
  @UseGuards(CaughtUp)
  csv(@Query() given: unknown): StreamableFile {
    const { subject, query } = checked(searchQuery, given);
    return download('text/csv', linesCsv(search(known(this.feed.board.lines(subject)), query)));
  }

  @Post('decisions')
  @HttpCode(202)
  decide(@Body() body: unknown, @Caller() user: User): Promise<{ id: string }> {
    const by = this.designee(user);
    return this.send('correction.decided', { ...checked(decision, body), by });
  }

  @Post('schedule-changes')
  @HttpCode(202)
  reschedule(@Body() body: unknown, @Caller() user: User): Promise<{ id: string }> {
    const by = this.designee(user);
    return this.send('schedule.changed', { ...checked(scheduleChange, body), by });
  }

  @Post('releases')
  @HttpCode(202)
  release(@Body() body: unknown, @Caller() user: User): Promise<{ id: string }> {
    const by = this.designee(user);
    return this.send('hold.released', { ...checked(release, body), by });
  }

  private designee({ name }: User): string {
    if (this.context.rulebook.designees.includes(name)) return name;
    throw new ForbiddenException(`${name} is not the President or a designee (10N04)`);
  }

  private async send<Type extends 'correction.decided' | 'schedule.changed' | 'hold.released'>(
    type: Type,
    data: DataOf<Type>,
  ): Promise<{ id: string }> {
    const { environment, log } = this.context;
    try {
      const id = await sendOperation(this.feed.client, environment.rehearsal, type, data);
      log.info({ id, type, data }, 'sent an operation');
      return { id };
    } catch (err) {
      log.error({ err, type }, 'an operation was not acknowledged');
      throw new ServiceUnavailableException(
        'Kafka did not acknowledge it; check whether it took effect before trying again',
      );
    }
  }
}
