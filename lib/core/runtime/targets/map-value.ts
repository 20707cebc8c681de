import { enumConversion } from '../../convert/enums.js';
import { type Conversion, CONVERSIONS, PLAIN_CONVERSIONS } from '../../convert/scalars.js';
import type { ChosenNode, ObjectNode, ScalarNode, ValueNode } from '../../plan/plan.js';
import { remember } from '../../values/memo.js';
import { PLAIN, SEAL } from '../compilation.js';
import type { MapFn } from '../run.js';
import { dictionaryMapper } from './dictionaries.js';
import { eitherMapper } from './either.js';
import { freeFormMapper } from './free-form.js';
import { listMapper } from './lists.js';
import { takingAnyValue, type TargetContext } from './target-context.js';
import { transformedMapper } from './transformed.js';
import { withTypeConverters } from './type-converters.js';
import { unionMapper } from './unions.js';

function converting(
  conversion: Conversion,
  { settingsOf }: TargetContext,
  target?: unknown,
): MapFn {
  return (value, run) => run.accept(conversion(value, settingsOf(run), target));
}

function scalarMapper(node: ScalarNode, context: TargetContext): MapFn {
  const conversion = (context.mode & PLAIN ? PLAIN_CONVERSIONS : CONVERSIONS)[node.type];
  const trimming: Conversion = (value, settings) =>
    conversion(
      settings.trimStrings && typeof value === 'string' ? value.trim() : value,
      settings,
      node.target,
    );
  const usual = converting(node.type === 'string' ? trimming : conversion, context, node.target);
  return withTypeConverters(node.converters, usual, takingAnyValue(node, usual));
}

function objectMapper(node: ObjectNode, { compilation, mode }: TargetContext): MapFn {
  const { convert } = compilation.link(node, mode);
  if (node.converters.length === 0) return convert;
  // A value class that only its converter can build is finished; anything else still has fields to filter.
  const isValueClass = !(mode & PLAIN) && !compilation.planner.models.look(node.type).decorated;
  const finish: MapFn = (built, run) =>
    isValueClass && built instanceof node.type ? built : convert(built, run);
  return withTypeConverters(
    node.converters,
    mode & SEAL ? finish : convert,
    takingAnyValue(node, finish),
  );
}

function chosenMapper(node: ChosenNode, context: TargetContext): MapFn {
  const mappers = new WeakMap<ValueNode, MapFn>();
  return (value, run, current, holder) => {
    const chosen = node.choose(holder, value);
    return remember(mappers, chosen, () => valueMapper(chosen, context))(value, run, current);
  };
}

function presentValueMapper(node: ValueNode, context: TargetContext): MapFn {
  const itemMapper = (item: ValueNode): MapFn =>
    valueMapper(item, { ...context, collection: undefined });
  switch (node.kind) {
    case 'untyped': {
      const usual = freeFormMapper(node, context);
      return withTypeConverters(node.converters, usual, takingAnyValue(node, usual));
    }
    case 'json':
      return freeFormMapper(node, context);
    case 'scalar':
      return scalarMapper(node, context);
    case 'enum':
      return converting(enumConversion(node), context);
    case 'object':
      return objectMapper(node, context);
    case 'list':
    case 'set':
      return listMapper(node, itemMapper(node.item), context);
    case 'map':
    case 'record':
      return dictionaryMapper(node, itemMapper(node.item), context);
    case 'union':
      return unionMapper(node, context, (option) => objectMapper(option, context));
    case 'either':
      return eitherMapper(node, context, (member) => valueMapper(member, context));
    case 'transformed':
      return transformedMapper(node, context, itemMapper);
    case 'chosen':
      return chosenMapper(node, context);
  }
}

/** Converts any value to a node's target. Generated code calls it for all but the commonest values. */
export function valueMapper(node: ValueNode, context: TargetContext): MapFn {
  return takingAnyValue(node, presentValueMapper(node, context));
}
