import type { FunctionDefinition } from './definition.js';

/** One section of the reference page. */
export interface Family {
  readonly title: string;
  /** True if DataFusion lacks these functions. */
  readonly isExtension?: boolean;
  readonly functions: readonly FunctionDefinition[];
}
