import type { FunctionDefinition } from './definition.js';

/** One section of the reference page. */
export interface Family {
  readonly title: string;
  readonly functions: readonly FunctionDefinition[];
}
