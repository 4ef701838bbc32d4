// Installs and builds whatever a fresh clone lacks, so that `npm start` and `npm test` work alone.
// It must be quick when nothing is stale: in a clone, npx runs `prepare` before every command.
import { execSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

const modified = (path) => (existsSync(path) ? statSync(path).mtimeMs : 0);
const run = (command) => execSync(command, { stdio: ['ignore', 2, 2] });

if (!existsSync('node_modules/typescript')) run('npm ci --include=dev');
const built = modified('dist/cli/main.js');
const sources = readdirSync('src', { recursive: true }).map((name) => join('src', name));
const scripts = readdirSync('scripts').flatMap((name) => (name.endsWith('.mjs') ? join('scripts', name) : []));
if (['src', 'tsconfig.json', ...scripts, ...sources].some((path) => modified(path) > built)) run('npm run build');
