import type { EarthquakeFilter } from './generated/graphql';

/** What the person has chosen. A facet with no choice lets everything through. */
export interface Choices {
  readonly place: string;
  readonly magnitude: number;
  readonly type?: string;
  readonly net?: string;
}

export function whereOf({ place, magnitude, type, net }: Choices): EarthquakeFilter {
  return {
    data: {
      properties: {
        place: place ? { contains: place, ignoreCase: true } : undefined,
        mag: magnitude > 0 ? { gte: magnitude } : undefined,
        type: type ? { equals: type } : undefined,
        net: net ? { equals: net } : undefined,
      },
    },
  };
}
