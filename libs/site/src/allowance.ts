import { HttpException, HttpStatus } from '@nestjs/common';
import { RateLimiterMemory, RateLimiterRes } from 'rate-limiter-flexible';

export const ALLOWANCE_SECONDS = 10;

/** How much each of many callers may do in some time. */
export class Allowance {
  private readonly limiter: RateLimiterMemory;

  constructor(points: number, seconds = ALLOWANCE_SECONDS) {
    this.limiter = new RateLimiterMemory({ points, duration: seconds });
  }

  async spend(caller: string, points = 1, what = 'requests'): Promise<void> {
    await this.limiter.consume(caller, points).catch((refusal: unknown) => {
      if (!(refusal instanceof RateLimiterRes)) throw refusal;
      const message = `too many ${what}; try again in ${Math.ceil(refusal.msBeforeNext / 1000)} s`;
      throw new HttpException(message, HttpStatus.TOO_MANY_REQUESTS);
    });
  }
}
