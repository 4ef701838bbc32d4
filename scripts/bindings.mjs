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
const BUILT_IN = { Vector: 'Vector', OwnVector: 'Vector', Matrix: 'RowMatrix', List: 'List' };

const has = (node, keyword) => node.modifiers?.some(({ kind }) => kind === ts.SyntaxKind[`${keyword}Keyword`]);
const bare = (type) => type.replace(/ \| null$|<.*/, '');
const isFlag = (type) => NUMBERS[type] === NUMBERS.bool;
const described = ({ name, type, initializer }) => ({
  name: name.text,
  type: type.getText(),
  initial: initializer?.getText(),
});
const signatureOf = (node) => ({ ...described(node), parameters: node.parameters.map(described) });
const commentOf = (node) => node.jsDoc?.at(-1).getText() ?? '';

/** The exported classes of one layer, and the methods that their subclasses must supply. */
function readLayer(layer) {
  const folder = `src/${layer}/assembly`;
  return readdirSync(folder).flatMap((name) => {
    const source = ts.createSourceFile(name, readFileSync(`${folder}/${name}`, 'utf8'), ts.ScriptTarget.Latest, true);
    const hooks = source.statements.filter((node) => ts.isFunctionDeclaration(node) && has(node, 'Declare'));
    return source.statements
      .filter((node) => ts.isClassDeclaration(node) && has(node, 'Export') && !(node.name.text in BUILT_IN))
      .map((node) => ({
        layer,
        path: `./${folder}/${name.replace(/\.ts$/, '')}`,
        name: node.name.text,
        parent: node.heritageClauses?.[0].types[0].getText(),
        fields: node.members.filter(ts.isPropertyDeclaration).map((field) => ({
          ...described(field),
          comment: commentOf(field),
          isFixed: has(field, 'Readonly'),
          isPrivate: has(field, 'Private'),
        })),
        methods: node.members
          .filter((member) => ts.isMethodDeclaration(member) && !has(member, 'Private'))
          .map((method) => ({ ...signatureOf(method), comment: commentOf(method) })),
        hooks: hooks.map(signatureOf).filter(({ parameters: [self] }) => self.type === node.name.text),
      }));
  });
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

function bindClass({ name, parent, fields, methods, hooks, size }) {
  const slot = ({ type, offset }) => {
    const { bytes, view, base } = NUMBERS[type] ?? NUMBERS.i32;
    return `this.${view}[this.${base} + ${offset / bytes}]`;
  };
  const isOwn = ({ type }) => type === 'OwnVector';
  const given = fields.filter((field) => field.isFixed && !isOwn(field));
  const members = fields.flatMap((field) => {
    if (field.isPrivate) return [];
    if (field.isFixed) return `${field.comment} declare readonly ${field.name}: ${typeOf(field.type)};`;
    if (bare(field.type) in BUILT_IN) throw new Error(`${name}.${field.name} must be readonly or private.`);
    return [
      `${field.comment} get ${field.name}(): ${typeOf(field.type)} { return ${fromKernel(slot(field), field.type)}; }`,
      `set ${field.name}(value: ${typeOf(field.type)}) { ${slot(field)} = ${toKernel('value', field.type)}; }`,
    ];
  });
  const starts = fields.flatMap((field) => {
    const value = isOwn(field) ? 'arena.vector(this.length)' : field.isFixed ? `given.${field.name}` : field.initial;
    if (isOwn(field) && field.isPrivate) return `${slot(field)} = arena.zeros(this.length);`;
    const kept = field.isFixed && !field.isPrivate ? `(this.${field.name} = ${value})` : value;
    return value === undefined ? [] : `${slot(field)} = ${toKernel(kept, field.type)};`;
  });
  const calls = methods.map((method) => {
    const list = ['this.address', ...method.parameters.map((one) => toKernel(one.name, one.type))];
    const result = fromKernel(`this.kernels.${name}_${method.name}(${list.join(', ')})`, method.type);
    const body = method.type === 'void' ? result : `return ${result}`;
    return `${method.comment} ${method.name}(${method.parameters.map(declared).join(', ')}): ${typeOf(method.type)} { ${body}; }`;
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
    ...hooks.map(
      (hook) => `abstract ${hook.name}(${hook.parameters.slice(1).map(declared).join(', ')}): ${typeOf(hook.type)};`,
    ),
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
function entryOf(structs) {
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
  const common = `import { List, Matrix, Vector } from './src/numeric/assembly/vector';\nexport * from './src/numeric/assembly/index';`;
  return [common, ...lines].join('\n');
}

/** @param layers Folders of src/, each after those that it imports. */
export function bindingsOf(layers) {
  const structs = layers.flatMap(readLayer);
  for (const struct of structs) layOut(struct, structs);
  const files = layers.map((layer, depth) => {
    const own = structs.filter((struct) => struct.layer === layer);
    const code = [...own.filter(({ parent }) => !parent), ...own.filter(({ parent }) => parent)]
      .map(bindClass)
      .join('\n');
    const isUsed = (name) => new RegExp(`\\b${name}\\b`).test(code);
    const imports = layers.slice(0, depth).map((lower) => {
      const names = structs.filter((struct) => struct.layer === lower).map(({ name }) => name);
      return `import type { ${names.filter(isUsed).join(', ')} } from '../${lower}/kernels.generated.js';`;
    });
    const types = ['Arena', 'List', 'RowMatrix', 'Vector'].filter(isUsed).map((name) => `type ${name}`);
    const text = [`import { Struct, ${types.join(', ')} } from '../numeric/arena.js';`, ...imports, code].join('\n');
    return { path: `src/${layer}/kernels.generated.ts`, text };
  });
  return { entry: entryOf(structs), files };
}
