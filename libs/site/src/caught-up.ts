import { type CanActivate, Injectable, ServiceUnavailableException } from '@nestjs/common';
import { Feed } from './feed';

/** A half-read book is never shown as the truth. Sending needs no book, so it does not wait. */
@Injectable()
export class CaughtUp implements CanActivate {
  constructor(private readonly feed: Feed) {}

  canActivate(): boolean {
    if (this.feed.hasCaughtUp) return true;
    throw new ServiceUnavailableException('the events are still being read; try again shortly');
  }
}
