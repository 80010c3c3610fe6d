import { Readable } from 'node:stream';
import {
  BadRequestException,
  Body,
  type CanActivate,
  Controller,
  type ExecutionContext,
  Get,
  Headers,
  HttpCode,
  Injectable,
  NotFoundException,
  Post,
  Query,
  ServiceUnavailableException,
  StreamableFile,
  UseGuards,
} from '@nestjs/common';
import type { z } from 'zod';
import { type Overview, pageOf, type ResultsPage, search, type Session, type SubjectView } from '#libs/board';
import { type DataOf, describeIssues } from '#libs/contracts';
import { sendOperation } from '#libs/kafka';
import { statementCsv } from '#libs/proof';
import { formatInstant } from '#libs/rules';
import { ServiceContext } from '#libs/service';
import { Access } from './access';
import { Feed } from './feed';
import { decision, pageQuery, release, scheduleChange, searchQuery, subjectQuery } from './requests';

@Injectable()
class SignedIn implements CanActivate {
  constructor(private readonly access: Access) {}

  canActivate(context: ExecutionContext): boolean {
    this.access.reader(
      context.switchToHttp().getRequest<{ headers: { authorization?: string } }>().headers.authorization,
    );
    return true;
  }
}

function checked<T>(schema: z.ZodType<T>, given: unknown): T {
  const parsed = schema.safeParse(given);
  if (!parsed.success) throw new BadRequestException(describeIssues(parsed.error, given));
  return parsed.data;
}

function known<T>(view: T | undefined): T {
  if (view === undefined) throw new NotFoundException('the console has no such subject');
  return view;
}

@Controller('api')
@UseGuards(SignedIn)
export class ApiController {
  constructor(
    private readonly feed: Feed,
    private readonly access: Access,
    private readonly context: ServiceContext,
  ) {}

  @Get('session')
  session(@Headers('authorization') authorization?: string): Session {
    const { state, now, board } = this.feed;
    const { rehearsal } = this.context.environment;
    return {
      user: this.access.reader(authorization),
      feed: state,
      rehearsal,
      now: formatInstant(now),
      revision: board.revision,
    };
  }

  @Get('overview')
  overview(): Overview {
    return this.feed.board.overview();
  }

  @Get('subject')
  subject(@Query() query: unknown): SubjectView {
    return known(this.feed.board.subject(checked(subjectQuery, query).subject));
  }

  @Get('results')
  results(@Query() given: unknown): ResultsPage {
    const { subject, query, offset } = checked(pageQuery, given);
    return pageOf(known(this.feed.board.lines(subject)), query, Number(offset));
  }

  @Get('results.csv')
  csv(@Query() given: unknown): StreamableFile {
    const { subject, query } = checked(searchQuery, given);
    const csv = statementCsv(search(known(this.feed.board.lines(subject)), query));
    return new StreamableFile(Readable.from(csv, { objectMode: false }), {
      type: 'text/csv; charset=utf-8',
      disposition: 'attachment',
    });
  }

  @Post('decisions')
  @HttpCode(202)
  decide(@Body() body: unknown, @Headers('authorization') authorization?: string): Promise<{ id: string }> {
    const by = this.access.designee(authorization).name;
    return this.send('correction.decided', { ...checked(decision, body), by });
  }

  @Post('schedule-changes')
  @HttpCode(202)
  reschedule(
    @Body() body: unknown,
    @Headers('authorization') authorization?: string,
  ): Promise<{ id: string }> {
    const by = this.access.designee(authorization).name;
    return this.send('schedule.changed', { ...checked(scheduleChange, body), by });
  }

  @Post('releases')
  @HttpCode(202)
  release(@Body() body: unknown, @Headers('authorization') authorization?: string): Promise<{ id: string }> {
    const by = this.access.designee(authorization).name;
    return this.send('hold.released', { ...checked(release, body), by });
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
