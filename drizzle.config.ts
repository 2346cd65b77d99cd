import { defineConfig } from 'drizzle-kit';

export default defineConfig({
  dialect: 'postgresql',
  schema: ['./src/db/tables.ts', './src/db/change-tables.ts'],
  out: './drizzle',
  schemaFilter: ['jsonbql'],
  migrations: { schema: 'jsonbql', table: 'migrations' },
});
