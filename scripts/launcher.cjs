#!/usr/bin/env node
// The build copies this to dist/cli/main.js. It runs the command's bundle with the code that V8 compiled last time.
const { readFileSync, renameSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { Script } = require('node:vm');

// A thread comes here through thread.js, and does the work of `allocate`.
const isThread = process.argv[1] === join(__dirname, 'thread.js');
const [command = '', ...rest] = isThread ? ['allocate'] : process.argv.slice(2);
const asksForHelp = rest.length <= 1 && ['--help', '-h', '--version'].includes(rest[0] ?? command);

function attempt(work) {
  try {
    return work();
  } catch {
    // A cache that is missing, or cannot be written, only costs time.
    return undefined;
  }
}

function run(filename) {
  // Each command compiles other functions, and V8 takes only its own version's code.
  const cache = join(__dirname, `${command.replace(/\W/g, '')}-${process.version}-${process.arch}.cache`);
  const cachedData = attempt(() => readFileSync(cache));
  const source = `(function (require, __filename, importPackage, isThread) {'use strict';${readFileSync(filename, 'latin1')}\n})`;
  const script = new Script(source, { filename, cachedData });
  if (script.cachedDataRejected !== false && !isThread)
    process.once('exit', (status) => {
      if (status !== 0) return;
      attempt(() => {
        writeFileSync(`${cache}.${process.pid}`, script.createCachedData());
        renameSync(`${cache}.${process.pid}`, cache);
      });
    });
  // A script has no import() of its own.
  script.runInThisContext()(require, filename, (name) => import(name), isThread);
}

if (asksForHelp) require('./help.js');
else run(join(__dirname, 'run.js'));
