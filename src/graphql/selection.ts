import { collectSubFields } from '@graphql-tools/utils';
import { assertObjectType, type FieldNode, type GraphQLResolveInfo, getArgumentValues } from 'graphql';
import type { Model } from '../query/model.js';
import { Projection } from '../query/projection.js';
import type { Compilation } from '../query/scope.js';

export interface Selected {
  readonly projection: Projection;
  readonly compilation: Compilation;
  /** The key under which a value that depends on arguments is stored. */
  readonly node: FieldNode;
  readonly args: Readonly<Record<string, unknown>>;
}

declare module 'graphql' {
  interface GraphQLFieldExtensions<_TSource, _TContext, _TArgs> {
    /** Adds to its row's statement what this field will read. */
    select?(selected: Selected): void;
    /** How many rows the field may return, for the limit on an operation. `inherited` is its parent's page size. */
    rows?(args: Readonly<Record<string, unknown>>, inherited: number): number;
    /** The page size that this field's `nodes` and `edges` inherit. */
    pageSize?(args: Readonly<Record<string, unknown>>): number;
  }
}

/** The fields that a client selected of one type, with fragments, `@skip` and `@include` applied. */
export class Selection {
  private readonly fields: readonly (readonly FieldNode[])[];

  constructor(
    private readonly info: GraphQLResolveInfo,
    private readonly typeName: string,
    parents: readonly FieldNode[] = info.fieldNodes,
  ) {
    const { schema, fragments, variableValues } = info;
    const type = assertObjectType(schema.getType(typeName));
    this.fields = [
      ...collectSubFields(schema, fragments, variableValues, type, [...parents]).fields.values(),
    ];
  }

  /** The nodes that select this field, under any alias. */
  nodesOf(name: string): FieldNode[] {
    return this.fields.flat().filter((node) => node.name.value === name);
  }

  has(name: string): boolean {
    return this.nodesOf(name).length > 0;
  }

  under(name: string, typeName: string): Selection {
    return new Selection(this.info, typeName, this.nodesOf(name));
  }

  addTo(projection: Projection, compilation: Compilation): Projection {
    const definitions = assertObjectType(this.info.schema.getType(this.typeName)).getFields();
    for (const node of this.fields.flat()) {
      const field = definitions[node.name.value];
      field?.extensions.select?.({
        projection,
        compilation,
        node,
        args: getArgumentValues(field, node, this.info.variableValues),
      });
    }
    return projection;
  }
}

/** What to fetch for a field that returns rows of `model`. */
export function projectionOf(model: Model, info: GraphQLResolveInfo, compilation: Compilation): Projection {
  return new Selection(info, model.name).addTo(new Projection(model), compilation);
}
