import { graphql } from './generated';

export const QUAKE = graphql(`
  fragment Quake on Earthquake {
    id
    key
    data {
      properties {
        mag
        place
        time
        type
      }
      geometry {
        coordinates
      }
    }
  }
`);

export const QUAKES = graphql(`
  query Quakes($where: EarthquakeFilter, $first: Int!, $after: String) {
    earthquakes(
      where: $where
      orderBy: { field: DATA_PROPERTIES_TIME, direction: DESC }
      first: $first
      after: $after
    ) {
      totalCount
      edges {
        cursor
        node {
          ...Quake
        }
      }
      pageInfo {
        hasNextPage
        endCursor
      }
    }
  }
`);

export const FACET = graphql(`
  query Facet($where: EarthquakeFilter, $field: EarthquakeField!) {
    earthquakes(where: $where) {
      facet(field: $field) {
        value
        count
      }
    }
  }
`);

export const CHANGES = graphql(`
  subscription Changes {
    earthquakeChanged {
      kind
      key
      document {
        ...Quake
      }
    }
  }
`);

export const REPORT = graphql(`
  mutation Report($data: EarthquakeDataInput!) {
    createEarthquake(input: { data: $data }) {
      key
    }
  }
`);
