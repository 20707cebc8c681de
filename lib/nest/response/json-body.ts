import { type Fields, isObject } from '../../core/door/helpers.js';

/** What Express's and Fastify's responses have in common. */
export interface HttpResponse {
  getHeader(name: string): unknown;
  header(name: string, value: string): unknown;
}

interface ExpressResponse extends HttpResponse {
  readonly headersSent: boolean;
  readonly app: { get(setting: string): unknown };
}

interface FastifyReply extends HttpResponse {
  readonly sent: boolean;
  readonly request: Record<symbol, unknown>;
  readonly [key: symbol]: unknown;
}

/** Whether the platform would do nothing with an object but `JSON.stringify` it. */
export type TakesJson = (response: HttpResponse) => boolean;

const EXPRESS_SETTINGS = ['json escape', 'json replacer', 'json spaces'];

function expressTakesJson(response: ExpressResponse): boolean {
  // Middleware replaces `json` on the response, and an application on its own prototype of it.
  const isReplaced =
    Object.hasOwn(response, 'json') || Object.hasOwn(Object.getPrototypeOf(response), 'json');
  return (
    !isReplaced &&
    !response.headersSent &&
    !EXPRESS_SETTINGS.some((setting) => response.app.get(setting))
  );
}

/** Fastify has no public way to ask for a route's hooks and serializers, and exports no symbols. */
function symbolOf(holder: unknown, description: string): symbol | undefined {
  const symbols = isObject(holder) ? Object.getOwnPropertySymbols(holder) : [];
  return symbols.find((symbol) => symbol.description === description);
}

function checkForFastify(sample: FastifyReply): TakesJson | undefined {
  const contextKey = symbolOf(sample.request, 'fastify.context');
  const ownSerializer = symbolOf(sample, 'fastify.reply.serializer');
  const defaultSerializer =
    contextKey && symbolOf(sample.request[contextKey], 'fastify.replySerializerDefault');
  if (!contextKey || !ownSerializer || !defaultSerializer) return undefined;
  return (response) => {
    const reply = response as FastifyReply;
    const route = reply.request[contextKey] as Record<string | symbol, unknown>;
    return (
      !reply.sent &&
      !reply[ownSerializer] &&
      !route[defaultSerializer] &&
      route.preSerialization === null &&
      (route.schema as Fields | undefined)?.response === undefined
    );
  };
}

/** Gives the test for responses of this one's platform. An unknown platform gets plain output. */
export function jsonCheckFor(sample: HttpResponse): TakesJson {
  const isExpress = typeof (sample as Partial<ExpressResponse>).app?.get === 'function';
  const check = isExpress
    ? (expressTakesJson as TakesJson)
    : checkForFastify(sample as FastifyReply);
  if (check === undefined) return () => false;
  return (response) => check(response) && response.getHeader('content-type') === undefined;
}

/** The body of one request. Only the last value of a handler's observable is sent. */
export class JsonBody {
  #isWritten = false;

  constructor(
    private readonly response: HttpResponse,
    private readonly takesJson: TakesJson,
  ) {}

  /** Asked after the handler, which may have set a content type of its own. */
  get isPossible(): boolean {
    return this.takesJson(this.response);
  }

  discard(): void {
    this.#isWritten = false;
  }

  /** A converter may give a scalar, which the platforms do not send as JSON. */
  keep(json: string | undefined): unknown {
    this.#isWritten = json !== undefined && (json[0] === '{' || json[0] === '[');
    return this.#isWritten || json === undefined ? json : JSON.parse(json);
  }

  /** Left until the end, so that an error's body does not get this content type. */
  finish(): void {
    if (this.#isWritten) this.response.header('Content-Type', 'application/json; charset=utf-8');
  }
}
