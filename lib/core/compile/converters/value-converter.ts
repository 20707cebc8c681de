import { enumConversion } from '../../convert/enums.js';
import { type Conversion, CONVERSIONS, PLAIN_CONVERSIONS } from '../../convert/scalars.js';
import type { ObjectNode, ScalarNode, ValueNode } from '../../plan/plan.js';
import type { Converter } from '../../run/run.js';
import { PLAIN } from '../compilation.js';
import { type ConverterContext, takingAnyValue } from './converter-context.js';
import { dictionaryConverter } from './dictionaries.js';
import { freeFormConverter } from './free-form.js';
import { listConverter } from './lists.js';
import { withTypeConverters } from './type-converters.js';
import { unionConverter } from './unions.js';

function converting(conversion: Conversion, { settingsOf }: ConverterContext): Converter {
  return (value, run) => run.accept(conversion(value, settingsOf(run)));
}

function scalarConverter(node: ScalarNode, context: ConverterContext): Converter {
  const conversion = (context.mode & PLAIN ? PLAIN_CONVERSIONS : CONVERSIONS)[node.type];
  const trimming: Conversion = (value, settings) =>
    conversion(settings.trimStrings && typeof value === 'string' ? value.trim() : value, settings);
  const usual = converting(node.type === 'string' ? trimming : conversion, context);
  return withTypeConverters(node.converters, usual, takingAnyValue(node, usual));
}

function objectConverter(node: ObjectNode, { compilation, mode }: ConverterContext): Converter {
  const { convert } = compilation.link(node, mode);
  if (node.converters.length === 0) return convert;
  // A value class that only its converter can build is finished; anything else still has fields to filter.
  const isValueClass = !(mode & PLAIN) && !compilation.planner.models.look(node.type).decorated;
  const finish: Converter = (built, run) =>
    isValueClass && built instanceof node.type ? built : convert(built, run);
  return withTypeConverters(node.converters, convert, takingAnyValue(node, finish));
}

function presentValueConverter(node: ValueNode, context: ConverterContext): Converter {
  const itemConverter = (item: ValueNode): Converter =>
    valueConverter(item, { ...context, collection: undefined });
  switch (node.kind) {
    case 'untyped':
    case 'json':
      return freeFormConverter(node.kind, (context.mode & PLAIN) !== 0);
    case 'scalar':
      return scalarConverter(node, context);
    case 'enum':
      return converting(enumConversion(node), context);
    case 'object':
      return objectConverter(node, context);
    case 'list':
    case 'set':
      return listConverter(node, itemConverter(node.item), context);
    case 'map':
    case 'record':
      return dictionaryConverter(node, itemConverter(node.item), context);
    case 'union':
      return unionConverter(node, (option) => objectConverter(option, context));
  }
}

/** Converts any value to a node's target. Generated code calls it for all but the commonest values. */
export function valueConverter(node: ValueNode, context: ConverterContext): Converter {
  return takingAnyValue(node, presentValueConverter(node, context));
}
