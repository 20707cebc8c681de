/** How the application used class-transformer for the classes that have its decorators. */
export interface ClassTransformerOptions {
  /**
   * `serializer`: the result equals that of `instanceToPlain`, as `ClassSerializerInterceptor` calls it.
   * `plainToInstance`: it equals that of `plainToInstance`. Left out, the mapper's own rules hold.
   */
  readonly replaces?: 'serializer' | 'plainToInstance';
  readonly excludeExtraneousValues?: boolean;
  readonly strategy?: 'excludeAll' | 'exposeAll';
  readonly excludePrefixes?: readonly string[];
  readonly enableImplicitConversion?: boolean;
}
