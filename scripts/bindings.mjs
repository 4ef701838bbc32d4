// Writes, for each class that an assembly/ folder exports, a TypeScript class over the same memory. CONTRIBUTING.md has the rules.
import { readdirSync, readFileSync } from 'node:fs';
import ts from 'typescript';

const NUMBERS = {
  f64: { bytes: 8, view: 'doubles', base: 'double' },
  i32: { bytes: 4, view: 'words', base: 'word' },
  bool: { bytes: 1, view: 'bytes', base: 'address' },
};
NUMBERS.number = NUMBERS.f64;
NUMBERS.boolean = NUMBERS.bool;
const BUILT_IN = {
  Vector: 'Vector',
  OwnVector: 'Vector',
  Matrix: 'RowMatrix',
  List: 'List',
  Input: 'ArrayLike<number>',
  Output: 'Float64Array',
};
const VIEWS = 'vector.ts';

const has = (node, keyword) => node.modifiers?.some(({ kind }) => kind === ts.SyntaxKind[`${keyword}Keyword`]);
const bare = (type) => type.replace(/ \| null$|<.*/, '');
const isCopied = ({ type }) => type === 'Input' || type === 'Output';
const isFlag = (type) => NUMBERS[type] === NUMBERS.bool;
const described = ({ name, type, initializer, jsDoc }) => ({
  comment: jsDoc?.at(-1).getText() ?? '',
  name: name.text,
  type: type.getText(),
  initial: initializer?.getText(),
});
const signatureOf = (node) => ({ ...described(node), parameters: node.parameters.map(described) });

/** What one layer exports: its classes, with the methods that subclasses must supply, and its functions of plain arrays. */
function readLayer(layer) {
  const folder = `src/${layer}/assembly`;
  const found = { layer, structs: [], functions: [] };
  for (const file of readdirSync(folder).filter((name) => name !== VIEWS)) {
    const source = ts.createSourceFile(file, readFileSync(`${folder}/${file}`, 'utf8'), ts.ScriptTarget.Latest, true);
    const path = `./${folder}/${file.replace(/\.ts$/, '')}`;
    const functions = (keyword) =>
      source.statements.filter((node) => ts.isFunctionDeclaration(node) && has(node, keyword)).map(signatureOf);
    for (const one of functions('Export')) if (one.parameters.some(isCopied)) found.functions.push({ ...one, path });
    for (const node of source.statements.filter((one) => ts.isClassDeclaration(one) && has(one, 'Export')))
      found.structs.push({
        path,
        name: node.name.text,
        parent: node.heritageClauses?.[0].types[0].getText(),
        fields: node.members.filter(ts.isPropertyDeclaration).map((field) => ({
          ...described(field),
          isFixed: has(field, 'Readonly'),
          isPrivate: has(field, 'Private'),
        })),
        methods: node.members.filter((one) => ts.isMethodDeclaration(one) && !has(one, 'Private')).map(signatureOf),
        hooks: functions('Declare').filter(({ parameters: [self] }) => self.type === node.name.text),
      });
  }
  return found;
}

function typeOf(type) {
  if (type in NUMBERS) return isFlag(type) ? 'boolean' : 'number';
  return type.replace(/<.*>/, '').replace(/\w+/g, (word) => BUILT_IN[word] ?? word);
}

function toKernel(value, type) {
  if (type in NUMBERS) return isFlag(type) ? `Number(${value})` : value;
  return type.endsWith('null') ? `${value}?.address ?? 0` : `${value}.address`;
}

function fromKernel(value, type) {
  if (type in NUMBERS || type === 'void') return isFlag(type) ? `${value} !== 0` : value;
  return `this.arena.structAt(${value}) as ${typeOf(type)}`;
}

const declared = ({ name, type, initial }) => `${name}: ${typeOf(type)}${initial ? ` = ${initial}` : ''}`;

function slotOf({ type, offset }, memory = 'this', start = undefined) {
  const { bytes, view, base } = NUMBERS[type] ?? NUMBERS.i32;
  return `${memory}.${view}[${start ? `${start} / ${bytes}` : `this.${base}`} + ${offset / bytes}]`;
}

/** A call, with plain arrays lent to the arena for its duration. */
function bodyOf({ parameters, type }, callee, first, record) {
  const copied = parameters.filter(isCopied);
  const list = parameters.map((one) => (isCopied(one) ? `${one.name}At` : toKernel(one.name, one.type)));
  const fields = record?.fields.map(
    (field) => `${field.name}: ${fromKernel(slotOf(field, 'arena', 'result'), field.type)}`,
  );
  return [
    ...copied.map(({ name }) => `const ${name}At = arena.borrow(${name});`),
    `${type === 'void' ? '' : 'const result = '}${callee}(${[...first, ...list].join(', ')});`,
    ...copied.filter((one) => one.type === 'Output').map(({ name }) => `arena.giveBack(${name}At, ${name});`),
    copied.length > 0 ? `arena.endLoans(${copied[0].name}At);` : '',
    type === 'void' ? '' : `return ${record ? `{ ${fields.join(', ')} }` : fromKernel('result', type)};`,
  ].join(' ');
}

const headOf = ({ name, parameters, type }) => `${name}(${parameters.map(declared).join(', ')}): ${typeOf(type)}`;

function bindFunction(one, structs) {
  const record = structs.find(({ name }) => name === one.type);
  const body = bodyOf(one, `arena.kernels.${one.name}`, [], record);
  return `${one.comment} export function ${headOf(one)} { return Arena.using((arena) => { ${body} }); }`;
}

function bindRecord({ name, fields }) {
  return `export interface ${name} { ${fields.map((field) => `${field.comment} readonly ${declared(field)};`).join(' ')} }`;
}

function bindClass({ name, parent, fields, methods, hooks, size }) {
  const isOwn = ({ type }) => type === 'OwnVector';
  const given = fields.filter((field) => field.isFixed && !isOwn(field));
  const members = fields.flatMap((field) => {
    if (field.isPrivate) return [];
    if (field.isFixed) return `${field.comment} declare readonly ${field.name}: ${typeOf(field.type)};`;
    if (bare(field.type) in BUILT_IN) throw new Error(`${name}.${field.name} must be readonly or private.`);
    return [
      `${field.comment} get ${field.name}(): ${typeOf(field.type)} { return ${fromKernel(slotOf(field), field.type)}; }`,
      `set ${field.name}(value: ${typeOf(field.type)}) { ${slotOf(field)} = ${toKernel('value', field.type)}; }`,
    ];
  });
  const starts = fields.flatMap((field) => {
    const value = isOwn(field) ? 'arena.vector(this.length)' : field.isFixed ? `given.${field.name}` : field.initial;
    if (isOwn(field) && field.isPrivate) return `${slotOf(field)} = arena.zeros(this.length);`;
    const kept = field.isFixed && !field.isPrivate ? `(this.${field.name} = ${value})` : value;
    return value === undefined ? [] : `${slotOf(field)} = ${toKernel(kept, field.type)};`;
  });
  const calls = methods.map((method) => {
    const body = bodyOf(method, `this.kernels.${name}_${method.name}`, ['this.address']);
    return `${method.comment} ${headOf(method)} { ${method.parameters.some(isCopied) ? 'const { arena } = this; ' : ''}${body} }`;
  });
  const needs = given.map((field) => `readonly ${field.name}: ${typeOf(field.type)}`);
  return [
    `export type ${name}Parts = ${parent ? `${parent}Parts & ` : ''}{ ${needs.join('; ')} };`,
    `export ${hooks.length > 0 ? 'abstract ' : ''}class ${name} extends ${parent ?? 'Struct'} {`,
    `constructor(arena: Arena, ${given.length > 0 || parent ? 'given' : '_given'}: ${name}Parts, size: number = ${size}) {`,
    parent ? 'super(arena, given, size);' : 'super(arena, size);',
    ...starts,
    '}',
    ...members,
    ...calls,
    ...hooks.map((hook) => `abstract ${headOf({ ...hook, parameters: hook.parameters.slice(1) })};`),
    '}',
  ].join('\n');
}

/** Gives each field its place, as AssemblyScript does: in order, after the parent's, each aligned to its own size. */
function layOut(struct, structs) {
  const parent = structs.find(({ name }) => name === struct.parent);
  struct.size = parent ? layOut(parent, structs) : 0;
  for (const field of struct.fields) {
    const { bytes } = NUMBERS[field.type] ?? NUMBERS.i32;
    field.offset = bytes * Math.ceil(struct.size / bytes);
    struct.size = field.offset + bytes;
  }
  return struct.size;
}

/** The module's entry: it exports every public method, and has the compiler confirm each field's place. */
function entryOf(structs, functions) {
  const lines = structs.flatMap(({ name, path, fields, methods }) => [
    `import { ${name} } from '${path}';`,
    ...fields.map(
      (field) =>
        `if (offsetof<${name}>('${field.name}') != ${field.offset}) ERROR('${name}.${field.name} is misplaced');`,
    ),
    ...methods.map((method) => {
      const list = [`self: ${name}`, ...method.parameters.map((one) => `${one.name}: ${one.type}`)];
      const call = `self.${method.name}(${method.parameters.map((one) => one.name).join(', ')})`;
      return `export function ${name}_${method.name}(${list.join(', ')}): ${method.type} { ${method.type === 'void' ? '' : 'return '}${call}; }`;
    }),
  ]);
  const common = `import { Input, List, Matrix, Output, Vector } from './src/numeric/assembly/vector';\nexport * from './src/numeric/assembly/index';`;
  return [common, ...lines, ...functions.map(({ name, path }) => `export { ${name} } from '${path}';`)].join('\n');
}

/** @param layers Folders of src/, each after those that it imports. */
export function bindingsOf(layers) {
  const found = layers.map(readLayer);
  const [structs, functions] = [found.flatMap((one) => one.structs), found.flatMap((one) => one.functions)];
  for (const struct of structs) layOut(struct, structs);
  const isRecord = ({ name }) => functions.some(({ type }) => type === name);
  const files = found.map((own, depth) => {
    const code = [
      ...own.structs
        .toSorted((a, b) => Number(Boolean(a.parent)) - Number(Boolean(b.parent)))
        .map((struct) => (isRecord(struct) ? bindRecord : bindClass)(struct)),
      ...own.functions.map((one) => bindFunction(one, structs)),
    ].join('\n');
    const bareCode = code.replace(/\/\*\*.*?\*\//gs, '');
    const used = (names) => names.filter((name) => new RegExp(`\\b${name}\\b`).test(bareCode)).join(', ');
    const imports = [
      `import { ${used(['Arena', 'Struct'])} } from '../numeric/arena.js';`,
      `import type { ${used(['List', 'RowMatrix', 'Vector'])} } from '../numeric/arena.js';`,
      ...found
        .slice(0, depth)
        .map(
          ({ layer, structs: lower }) =>
            `import type { ${used(lower.map(({ name }) => name))} } from '../${layer}/kernels.generated.js';`,
        ),
    ];
    return { path: `src/${own.layer}/kernels.generated.ts`, text: [...imports, code].join('\n') };
  });
  return { entry: entryOf(structs, functions), files };
}
