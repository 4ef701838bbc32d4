import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

// A folder of src/ imports only from rows below its own.
const layers = [
  ['cli'],
  ['report'],
  ['experiments', 'backtest'],
  ['allocation', 'jobs'],
  ['evaluation'],
  ['portfolio', 'sof'],
  ['dsa', 'sddp', 'returns'],
  ['numeric', 'input'],
];
const engineBans = ['input'];

const layerRules = layers.flatMap((row, depth) =>
  row.map((folder) => {
    const banned = [...layers.slice(0, depth + 1).flat(), ...(['dsa', 'sddp'].includes(folder) ? engineBans : [])];
    const regex = `^(\\.\\./)+(${banned.filter((name) => name !== folder).join('|') || 'index\\.js'})(/|$)`;
    return {
      files: [`src/${folder}/**/*.ts`],
      rules: { 'no-restricted-imports': ['error', { patterns: [{ regex, message: 'Imports run one way.' }] }] },
    };
  }),
);

export default defineConfig(
  { ignores: ['dist', 'out', 'src/numeric/kernels.generated.ts'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    files: ['**/*.{mjs,cjs}'],
    languageOptions: { globals: { console: 'readonly', process: 'readonly', URL: 'readonly' } },
  },
  {
    files: ['src/**/*.ts', 'scripts/**/*.ts'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  layerRules,
);
