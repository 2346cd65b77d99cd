/** One page of documents, as its keys, cursors, flags and count. */
export async function pageOf(api, variables) {
  const { documents } = await api.data(
    `query ($collection: String, $where: DocumentFilter, $orderBy: [DocumentOrder!],
      $first: Int, $after: String, $last: Int, $before: String) {
      documents(collection: $collection, where: $where, orderBy: $orderBy,
        first: $first, after: $after, last: $last, before: $before) {
        totalCount
        edges { cursor node { key } }
        pageInfo { hasNextPage hasPreviousPage startCursor endCursor }
      }
    }`,
    variables,
  );
  return {
    keys: documents.edges.map((edge) => edge.node.key),
    cursors: documents.edges.map((edge) => edge.cursor),
    totalCount: documents.totalCount,
    ...documents.pageInfo,
  };
}

/** The keys of all pages, read from the start with `first` or from the end with `last`. */
export async function walk(api, variables) {
  const pages = [await pageOf(api, variables)];
  const isUnfinished = (flag) => flag && pages.length <= pages[0].totalCount;
  while (variables.first && isUnfinished(pages.at(-1).hasNextPage)) {
    pages.push(await pageOf(api, { ...variables, after: pages.at(-1).endCursor }));
  }
  while (variables.last && isUnfinished(pages[0].hasPreviousPage)) {
    pages.unshift(await pageOf(api, { ...variables, before: pages[0].startCursor }));
  }
  return pages.flatMap((page) => page.keys);
}
