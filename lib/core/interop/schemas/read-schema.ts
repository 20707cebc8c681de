import { MapperConfigError } from '../../issues/errors.js';
import { Problem } from '../../issues/problem.js';
import { describeSide } from './libraries.js';
import type { Sides } from './schema-targets.js';
import { type SchemaShape, shapeOf, type Variant } from './shapes.js';
import type { DescribedSchema } from './standard-schema.js';

const NOT_AN_OBJECT = new Problem(
  'invalid_target',
  'The schema must give one object with known keys, and no transform of the whole. For a list, use [SomeDto] of its item; for a union, oneOf(tag, classes) with a DTO for each member.',
);

function sidesOf(schema: DescribedSchema): Sides<SchemaShape> | Problem {
  try {
    return {
      input: shapeOf(describeSide(schema, 'input')),
      output: shapeOf(describeSide(schema, 'output')),
    };
  } catch (error) {
    const message = `The schema's library cannot describe it as JSON Schema: ${(error as Error)?.message}. Leave that part out of the schema, and declare it as a field of the class.`;
    return new Problem('unsupported_type', message, error);
  }
}

function objectIn(shape: SchemaShape | undefined): Variant | undefined {
  return shape?.variants.length === 1 && shape.variants[0].properties
    ? shape.variants[0]
    : undefined;
}

/** The object that a schema describes, or why it makes no DTO. */
export function readSchema(schema: DescribedSchema): Sides<Variant> | Problem {
  const sides = sidesOf(schema);
  if (sides instanceof Problem) return sides;
  const output = objectIn(sides.output);
  if (output === undefined) return NOT_AN_OBJECT;
  // With no input side, every field counts as transformed.
  const isReplaced = sides.output.transforms || sides.input?.transforms;
  return { input: isReplaced ? undefined : objectIn(sides.input), output };
}

export function refuseSchema(problem: Problem, name: string): never {
  throw new MapperConfigError([problem.at(name)]);
}
