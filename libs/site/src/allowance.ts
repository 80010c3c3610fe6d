import { HttpException, HttpStatus } from '@nestjs/common';
import { RateLimiterMemory, RateLimiterRes } from 'rate-limiter-flexible';

export const ALLOWANCE_SECONDS = 10;

/** How much each of many callers may do in ten seconds. */
export class Allowance {
  private readonly limiter: RateLimiterMemory;

  constructor(points: number) {
    this.limiter = new RateLimiterMemory({ points, duration: ALLOWANCE_SECONDS });
  }

  async spend(caller: string, points = 1): Promise<void> {
    await this.limiter.consume(caller, points).catch((refusal: unknown) => {
      if (!(refusal instanceof RateLimiterRes)) throw refusal;
      const message = `too many requests; try again in ${Math.ceil(refusal.msBeforeNext / 1000)} s`;
      throw new HttpException(message, HttpStatus.TOO_MANY_REQUESTS);
    });
  }
}
