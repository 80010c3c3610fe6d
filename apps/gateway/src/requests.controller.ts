import { BadRequestException, Body, Controller, Post, Res } from '@nestjs/common';
import { type Answer, Board } from '#libs/board';
import type { RequestType } from '#libs/contracts';
import { dialectOf, readRequest } from '#libs/fixml';
import { Refusal } from '#libs/rules';
import { ServiceContext } from '#libs/service';
import { Caller, Feed } from '#libs/site';
import { Courier } from './courier';
import { answerAsFixml } from './fixml';
import { type MemberUser, requestOf, requestsOf } from './requests';

interface Reply {
  status(code: number): unknown;
  header(name: string, value: string): unknown;
}

/** What a member sends. Each call waits for the engine's answer. */
@Controller('api')
export class RequestsController {
  constructor(
    private readonly courier: Courier,
    private readonly feed: Feed,
    private readonly board: Board,
    private readonly context: ServiceContext,
  ) {}

  @Post('instructions')
  instruct(@Caller() user: MemberUser, @Body() body: unknown, @Res({ passthrough: true }) reply: Reply) {
    return Buffer.isBuffer(body)
      ? this.takeFixml(user, body, reply)
      : this.take('instruction.submitted', user, body, reply);
  }

  @Post('corrections')
  correct(@Caller() user: MemberUser, @Body() body: unknown, @Res({ passthrough: true }) reply: Reply) {
    return this.take('correction.requested', user, body, reply);
  }

  @Post('thresholds')
  setThreshold(@Caller() user: MemberUser, @Body() body: unknown, @Res({ passthrough: true }) reply: Reply) {
    return this.take('threshold.set', user, body, reply);
  }

  private async take(type: RequestType, user: MemberUser, body: unknown, reply: Reply) {
    const answers = await this.courier.deliver(user.member, requestsOf(user, type, body));
    mark(reply, answers);
    return Array.isArray(body) ? answers : answers[0];
  }

  /** FIX has no status for a request that is yet to be answered, so that one is told of in JSON. */
  private async takeFixml(user: MemberUser, body: Buffer, reply: Reply) {
    const { rulebook } = this.context;
    const read = readRequest(body, dialectOf(rulebook), user.member);
    if (read instanceof Refusal) throw new BadRequestException(read.message);
    const answers = await this.courier.deliver(user.member, [
      requestOf(user, read.type, { id: read.id, ...read.data }),
    ]);
    const [answer] = answers;
    mark(reply, answers);
    if (!answer || answer.status === 'pending') return answer;
    reply.header('content-type', 'application/xml; charset=utf-8');
    return answerAsFixml(answer, answer.receivedAt ?? this.feed.session().now, this.board, rulebook);
  }
}

function mark(reply: Reply, answers: readonly Answer[]): void {
  const { location } = answers.find(({ status }) => status === 'pending') ?? {};
  reply.status(location ? 202 : 200);
  if (location) reply.header('location', location);
}
