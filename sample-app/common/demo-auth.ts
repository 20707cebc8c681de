import type { IncomingMessage } from 'node:http';
import { createParamDecorator, type ExecutionContext } from '@nestjs/common';

export const ROLE_HEADER = 'x-demo-role';

/**
 * DEMO ONLY, DO NOT COPY: any client can send this header.
 * A real app reads the roles of the user that its guard has authenticated.
 */
export function groupsOf(context: ExecutionContext): string[] {
  const { headers } = context.switchToHttp().getRequest<IncomingMessage>();
  return headers[ROLE_HEADER] === 'staff' ? ['staff'] : [];
}

/** The caller's groups, so that a query loads the same fields as the response shows. */
export const Groups = createParamDecorator((_: unknown, context) => groupsOf(context));
