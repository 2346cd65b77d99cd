import { randomUUID } from 'node:crypto';
import pg from 'pg';
import { inject } from 'vitest';

export async function runSql(url, text, values?) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(text, values)).rows;
  } finally {
    await client.end();
  }
}

/** A new, empty database. `options` go on the end of CREATE DATABASE. */
export async function createDatabase(options = '') {
  const adminUrl = inject('adminUrl');
  const name = `test_${randomUUID().replaceAll('-', '')}`;
  await runSql(adminUrl, `create database ${name} ${options}`);
  const url = new URL(adminUrl);
  url.pathname = `/${name}`;
  return {
    name,
    url: url.href,
    sql: (text, values?) => runSql(url.href, text, values),
    /** Runs `work` while the database has dropped its connections and takes no new one. */
    async whileDown(work) {
      await runSql(adminUrl, `alter database ${name} allow_connections false`);
      await runSql(adminUrl, 'select pg_terminate_backend(pid) from pg_stat_activity where datname = $1', [
        name,
      ]);
      await work().finally(() => runSql(adminUrl, `alter database ${name} allow_connections true`));
    },
    drop: () => runSql(adminUrl, `drop database ${name} with (force)`),
  };
}
