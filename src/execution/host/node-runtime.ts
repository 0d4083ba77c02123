// What differs between Node, Bun and Deno, and between an installed package and a bundled one.

import nodeModule from 'node:module';

interface Builtins {
  'node:v8': typeof import('node:v8');
  'node:worker_threads': typeof import('node:worker_threads');
}

/** Loads a module when it is first needed, in a way that bundlers neither follow nor break. */
export function builtin<Name extends keyof Builtins>(name: Name): Builtins[Name] {
  // Node has had getBuiltinModule since 20.16. Any absolute path serves for finding a built-in.
  return process.getBuiltinModule?.(name) ?? Reflect.get(nodeModule, 'createRequire')(process.execPath)(name);
}

type Permission =
  | { readonly name: 'env'; readonly variable: string }
  | { readonly name: 'sys'; readonly kind: string }
  | { readonly name: 'read'; readonly path: string };

declare const Deno: { readonly permissions: { querySync(permission: Permission): { state: string } } } | undefined;

/** Deno would stop to ask, or throw, for what it has not been granted. */
export function isPermitted(permission: Permission): boolean {
  return typeof Deno === 'undefined' || Deno.permissions.querySync(permission).state === 'granted';
}

export const isBun = process.versions.bun !== undefined;
export const isNode = !isBun && typeof Deno === 'undefined';
