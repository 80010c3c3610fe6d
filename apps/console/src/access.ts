import { hash } from 'node:crypto';
import { ForbiddenException, Injectable, UnauthorizedException } from '@nestjs/common';
import { ServiceContext } from '#libs/service';

export interface User {
  readonly name: string;
  readonly isDesignee: boolean;
}

/** Who a request is from. Tokens are compared by their hashes, so the time it takes tells nothing of them. */
@Injectable()
export class Access {
  private readonly users: Map<string, User>;

  constructor({ environment, rulebook }: ServiceContext) {
    this.users = new Map(
      environment.consoleUsers.map(({ name, token }) => [
        hash('sha256', `Bearer ${token}`),
        { name, isDesignee: rulebook.designees.includes(name) },
      ]),
    );
  }

  reader(authorization = ''): User {
    const user = this.users.get(hash('sha256', authorization));
    if (!user) throw new UnauthorizedException('a known token is needed, as "Authorization: Bearer <token>"');
    return user;
  }

  designee(authorization = ''): User {
    const user = this.reader(authorization);
    if (!user.isDesignee)
      throw new ForbiddenException(`${user.name} is not the President or a designee (10N04)`);
    return user;
  }
}
