import { Allowance } from '#libs/site';

export const BODY_BYTES = 262_144;
export const REQUESTS_AT_ONCE = 500;

/**
 * What one member may do in ten seconds, whichever of its people does it. Each is counted apart, so that no amount of
 * looking can keep a member from sending.
 */
export class Limits {
  private readonly reads = new Allowance(300);
  private readonly posts = new Allowance(200);
  private readonly requests = new Allowance(2 * REQUESTS_AT_ONCE);

  call(member: string, method: string): Promise<void> {
    return (method === 'POST' ? this.posts : this.reads).spend(member);
  }

  send(member: string, requests: number): Promise<void> {
    return this.requests.spend(member, requests);
  }
}
