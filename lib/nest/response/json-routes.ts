import type { ExecutionContext } from '@nestjs/common';
import { MapRequestInterceptor } from '../request/map-request.interceptor.js';
import { sendsByItself } from '../routes/check-reach.js';
import type { Neighbours } from '../routes/interceptors.js';
import { isEventStream, isViewOrRedirect } from '../routes/route-metadata.js';

/** Whether the route's result goes straight to an HTTP platform, as the whole body. */
export function canSendJson(context: ExecutionContext, { outside }: Neighbours): boolean {
  const handler = context.getHandler();
  return (
    context.getType() === 'http' &&
    !isEventStream(handler) &&
    !isViewOrRedirect(handler) &&
    !sendsByItself({
      controller: context.getClass(),
      methodName: handler.name,
      transport: 'http',
    }) &&
    outside.every(({ type }) => type === MapRequestInterceptor)
  );
}
