import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

// A folder of src/ imports only from rows below its own.
const layers = [
  ['cli'],
  ['ui'],
  ['workflow'],
  ['report'],
  ['studies'],
  ['portfolio'],
  ['engine', 'returns', 'parallel'],
  ['input'],
  ['numeric'],
  ['text'],
];
const alsoBanned = { engine: ['input'] };

const layerRules = layers.flatMap((row, depth) =>
  row.map((folder) => {
    const banned = [...layers.slice(0, depth + 1).flat(), ...(alsoBanned[folder] ?? [])].filter(
      (name) => name !== folder,
    );
    // One rule for each depth of nesting, so that only paths that climb to src/ itself are judged.
    return [1, 2, 3, 4].map((nesting) => {
      const regex = `^(\\.\\./){${nesting}}(${[...banned, 'index\\.js'].join('|')})(/|$)`;
      return {
        files: [`src/${folder}/${'*/'.repeat(nesting - 1)}*.ts`],
        rules: { 'no-restricted-imports': ['error', { patterns: [{ regex, message: 'Imports run one way.' }] }] },
      };
    });
  }),
);

export default defineConfig(
  { ignores: ['dist', 'out', '**/*.generated.ts'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    files: ['**/*.{mjs,cjs}'],
    languageOptions: { globals: { console: 'readonly', process: 'readonly', URL: 'readonly' } },
  },
  {
    files: ['**/*.cjs'],
    languageOptions: { sourceType: 'commonjs', globals: { __dirname: 'readonly' } },
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
  {
    files: ['src/**/*.ts', 'scripts/**/*.ts'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  layerRules,
);
