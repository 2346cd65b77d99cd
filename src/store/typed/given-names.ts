import { z } from 'zod';

/** The scope of what follows the root's name in the names of types. */
export const TYPE_ENDINGS = 'types';

/** Rows of a scope, the thing that is named there, and its name. */
export const storedNames = z.array(
  z
    .tuple([z.string(), z.string(), z.string().regex(/^\w*$/)])
    .refine(([scope, , name]) => scope === TYPE_ENDINGS || isGraphqlName(name), 'expected a GraphQL name'),
);

export function isGraphqlName(text: string): boolean {
  return /^(?!__)[_a-zA-Z]\w*$/.test(text);
}

/** Names that differ within a scope. One that was given is never given to anything else, so clients can rely on it. */
export class GivenNames {
  private readonly scopes = new Map<string, { names: Map<string, string>; taken: Set<string> }>();

  /** `stored` is the text of an earlier `toText`. */
  constructor(stored: string | null = null) {
    for (const [scope, thing, name] of storedNames.parse(JSON.parse(stored ?? '[]')))
      this.give(scope, thing, name);
  }

  /** The name that `thing` has, or else `wanted`, with a number after it if that is taken. */
  give(scope: string, thing: string, wanted: string): string {
    const { names, taken } = this.scopes.get(scope) ?? { names: new Map(), taken: new Set() };
    this.scopes.set(scope, { names, taken });
    const known = names.get(thing);
    if (known !== undefined) return known;
    let name = wanted;
    for (let number = 2; taken.has(name); number++) name = `${wanted}_${number}`;
    names.set(thing, name);
    taken.add(name);
    return name;
  }

  /** Names that are good as they are go first, so that none is lost to one that had to be made up. */
  giveAll(
    scope: string,
    things: readonly string[],
    isGood: (thing: string) => boolean,
    makeUp: (thing: string) => string,
  ): (thing: string) => string {
    const nameOf = (thing: string): string => this.give(scope, thing, isGood(thing) ? thing : makeUp(thing));
    for (const thing of [...things.filter(isGood), ...things.toSorted()]) nameOf(thing);
    return nameOf;
  }

  toText(): string {
    return JSON.stringify(
      [...this.scopes].flatMap(([scope, { names }]) => [...names].map((pair) => [scope, ...pair])),
    );
  }
}
