import type { CodegenConfig } from '@graphql-codegen/cli';

const config: CodegenConfig = {
  schema: 'schema.graphql',
  documents: ['src/*.{ts,tsx}'],
  generates: {
    'src/generated/': {
      preset: 'client',
      presetConfig: { fragmentMasking: false },
      config: {
        useTypeImports: true,
        enumsAsTypes: true,
        strictScalars: true,
        scalars: {
          JSON: 'unknown',
          Path: 'string | (string | number)[]',
          Integer: 'number | bigint',
          Decimal: { input: 'number | bigint | string', output: 'string' },
          BigInt: { input: 'number | bigint | string', output: 'string' },
          DateTime: 'string',
          Date: 'string',
          Time: 'string',
          UUID: 'string',
          StringMap: 'Record<string, string | null>',
        },
      },
    },
  },
};

export default config;
