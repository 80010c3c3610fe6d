import { Body, Controller, HttpCode, NotFoundException, Optional, Post } from '@nestjs/common';
import { z } from 'zod';
import { checked } from './requests';
import { type Departure, SignOn, type Tokens } from './sign-on';

const url = z.url({ protocol: /^https?$/ });

/** The page's side of single sign-on. The page holds all that has to be remembered, so any replica can answer. */
@Controller('sign-on')
export class SignOnController {
  constructor(@Optional() private readonly configured?: SignOn) {}

  @Post('begin')
  @HttpCode(200)
  begin(@Body() body: unknown): Promise<Departure> {
    return this.signOn.begin(checked(z.object({ url }), body).url);
  }

  @Post('finish')
  @HttpCode(200)
  finish(@Body() body: unknown): Promise<Tokens> {
    return this.signOn.finish(
      checked(z.object({ url, state: z.string().min(1), verifier: z.string().min(1) }), body),
    );
  }

  @Post('renew')
  @HttpCode(200)
  renew(@Body() body: unknown): Promise<Tokens> {
    return this.signOn.renew(checked(z.object({ refreshToken: z.string().min(1) }), body).refreshToken);
  }

  private get signOn(): SignOn {
    if (!this.configured) throw new NotFoundException('single sign-on is not set up here');
    return this.configured;
  }
}
