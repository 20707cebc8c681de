import {
  type Fields,
  holdsInstance,
  isNil,
  isObject,
  whenResolved,
} from '../../../core/door/helpers.js';
import { objectNodesIn } from '../../../core/door/plan-reader.js';
import type { Converter } from '../../../core/door/route-runner.js';
import type { MappingContext } from '../../../core/index.js';
import type { RequestField } from '../../routes/request-fields.js';
import { calling, Pass, type ValueReader } from './pass.js';
import { Spot } from './spot.js';

/** Puts a field's value in the DTO. `parse` and a setter wait until the validators have passed it. */
export class FieldWriter {
  constructor(
    private readonly field: RequestField,
    private readonly parse: ((value: unknown, context: MappingContext) => unknown) | undefined,
    /** For a field that is not simply assigned. */
    private readonly writer: Converter | undefined,
    private readonly byEngine: Converter,
    /** Reads what `parse` has made of text. */
    private readonly textReader: () => ValueReader,
  ) {}

  write(value: unknown, spot: Spot, pass: Pass): void {
    if (value === undefined) return;
    const { plan, declared, owner } = this.field;
    const dto = spot.outer?.object as Fields;
    const isParsed = this.parse !== undefined && spot.text !== undefined;
    const writer = this.writer;
    const write = (final: unknown): unknown =>
      writer === undefined
        ? (dto[plan.name] = final)
        : pass.accept(writer(final, pass.call, dto), final, spot, 1);
    // Validators ask the getter, as the handler will.
    const isReadBack =
      plan.write === 'setter' &&
      declared.accessor?.readable &&
      !isParsed &&
      !spot.mismatch &&
      owner.construct === undefined;
    if (isReadBack || (writer === undefined && !isParsed)) return void write(value);
    // The validators find the value here, while the field's own code gets only one that has passed them.
    const before = Object.getOwnPropertyDescriptor(dto, plan.name);
    Object.defineProperty(dto, plan.name, {
      value,
      writable: true,
      enumerable: true,
      configurable: true,
    });
    pass.afterValidation(spot, () => {
      if (before === undefined) delete dto[plan.name];
      else Object.defineProperty(dto, plan.name, before);
      return whenResolved(
        isParsed ? this.#parsed(value, spot, pass) : value,
        (final) => final !== undefined && !spot.mismatch && write(final),
      );
    });
  }

  #parsed(value: unknown, spot: Spot, pass: Pass): unknown {
    const { plan } = this.field;
    const { kind } = plan.value;
    const wasRead = isObject(value) && objectNodesIn(plan.value).length > 0;
    return calling(
      () => this.parse?.(value, pass.call.context),
      value,
      spot,
      pass,
      (result) => {
        if (isNil(result)) return pass.accept(this.byEngine(result, pass.call), result, spot, 1);
        // What it has made of text is still the client's data, unless it has built objects of its own.
        const isData =
          !wasRead &&
          kind !== 'untyped' &&
          kind !== 'scalar' &&
          kind !== 'json' &&
          !holdsInstance(result);
        return isData ? this.textReader()(result, spot, pass) : result;
      },
    );
  }
}
