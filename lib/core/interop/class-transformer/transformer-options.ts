/** How the application used class-transformer for the classes that have its decorators. */
export interface ClassTransformerOptions {
  /**
   * `serializer`: the result equals that of `instanceToPlain`, as `ClassSerializerInterceptor` calls it.
   * `plainToInstance`: it equals that of `plainToInstance`. Left out, the mapper's own rules hold.
   */
  readonly replaces?: 'serializer' | 'plainToInstance';
  /** Only fields with `@Expose` are mapped. */
  readonly excludeExtraneousValues?: boolean;
  /** Whether a field with no decorator is mapped, in classes that do not say themselves. */
  readonly strategy?: 'excludeAll' | 'exposeAll';
  /** Fields whose names start with one of these are left out. */
  readonly excludePrefixes?: readonly string[];
  /** Under `replaces`, converts values to their fields' reflected types. */
  readonly enableImplicitConversion?: boolean;
}
