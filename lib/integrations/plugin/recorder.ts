import ts from 'typescript';
import type { ClassFacts } from '../../core/door/declarations.js';
import { remember } from '../../core/door/helpers.js';
import { fieldsOfClass } from './class-members.js';
import { FieldTypes } from './field-types.js';
import { handlerFacts } from './handlers.js';
import { LoadOrder } from './load-order.js';
import { decoratorNames, Project } from './project.js';
import { originsOf, type Subject, subjectsIn } from './subjects.js';
import { Widenings } from './widenings.js';

export interface Recording {
  readonly node: Subject;
  readonly id: string | undefined;
  /** `ClassFacts` as JSON. */
  readonly facts: string;
}

export interface FileRecord {
  readonly recordings: readonly Recording[];
  /** The files to load with this one, since the compiler drops an import that only types use. */
  readonly imports: readonly ts.SourceFile[];
}

interface Described {
  readonly facts: ClassFacts;
  readonly referred: ReadonlySet<ts.ClassLikeDeclaration>;
}

const MAKES_A_DTO = new Set(['MapField', 'MapFrom', 'Expose', 'Exclude', 'Type', 'Transform']);

/** Decides which classes of one program get facts, and works them out once. */
export class Recorder {
  readonly project: Project;
  readonly #subjects = new Map<ts.SourceFile, Subject[]>();
  readonly #described = new Map<ts.Node, Described>();
  readonly #records = new Map<ts.SourceFile, FileRecord>();
  readonly #loadOrder: LoadOrder;
  readonly #widenings: Widenings;

  constructor(program: ts.Program, suffixes: readonly string[]) {
    const project = (this.project = new Project(program, suffixes));
    for (const file of program.getSourceFiles())
      if (project.isOwn(file)) this.#subjects.set(file, subjectsIn(file));
    const pending = new Set<Subject | ts.ClassLikeDeclaration>(
      [...this.#subjects.values()].flat().filter((node) => this.#isDto(node)),
    );
    for (const node of pending) {
      const described = this.#describe(node);
      this.#described.set(node, described);
      for (const referred of described.referred) pending.add(referred);
    }
    this.#widenings = new Widenings(project);
    this.#loadOrder = new LoadOrder(project, (file) => this.#filesNeededBy(file));
  }

  get files(): ts.SourceFile[] {
    return [...this.#subjects.keys()];
  }

  recordOf(file: ts.SourceFile): FileRecord {
    return remember(this.#records, file, () => ({
      recordings: (this.#subjects.get(file) ?? []).flatMap((node): Recording | [] => {
        const fields = this.#described.get(node)?.facts;
        const handlers = ts.isClassLike(node)
          ? handlerFacts(this.project, this.#widenings, node)
          : undefined;
        if (fields === undefined && handlers === undefined) return [];
        const facts: ClassFacts = { ...fields, ...handlers };
        return { node, id: fields && this.project.idOf(node), facts: JSON.stringify(facts) };
      }),
      imports: this.#filesNeededBy(file).filter((other) => this.#loadOrder.allows(file, other)),
    }));
  }

  /** In a DTO file, or a mapped type of a class that is. */
  #isDto(node: ts.Node): boolean {
    return [node, ...originsOf(this.project, node)].some((part) =>
      this.project.isDtoFile(part.getSourceFile()),
    );
  }

  #describe(node: Subject | ts.ClassLikeDeclaration): Described {
    const { project } = this;
    const type = project.checker.getTypeAtLocation(node);
    const isCall = ts.isCallExpression(node);
    const instance = isCall ? (type.getConstructSignatures()[0]?.getReturnType() ?? type) : type;
    const types = new FieldTypes(project);
    const origins = originsOf(project, node).flatMap((origin) => project.idOf(origin) ?? []);
    const facts: ClassFacts = {
      origins: origins.length > 0 ? origins : undefined,
      fields: types.fields(fieldsOfClass(project, instance), (!isCall && node.name?.text) || ''),
      inDtoFile: this.#isDto(node),
      objects: types.objects.size > 0 ? Object.fromEntries(types.objects) : undefined,
    };
    return { facts, referred: types.referred };
  }

  /** An entity is not among them. A class that only a mapping makes a target is loaded by its profile. */
  #filesNeededBy(file: ts.SourceFile): ts.SourceFile[] {
    const isTarget = (node: ts.ClassLikeDeclaration): boolean =>
      this.project.isDtoFile(node.getSourceFile()) ||
      node.members.flatMap(decoratorNames).some(({ text }) => MAKES_A_DTO.has(text));
    const files = (this.#subjects.get(file) ?? [])
      .flatMap((node) => [...(this.#described.get(node)?.referred ?? [])])
      .filter(isTarget)
      .map((node) => node.getSourceFile());
    return [...new Set(files)].filter((other) => other !== file);
  }
}
