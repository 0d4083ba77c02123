import { host } from '#host';
import type { RunOptions } from '../execution/compiled-query.js';
import { evaluateConstants } from '../execution/constants.js';
import { PlanCache } from '../execution/plan-cache.js';
import { writeThreads } from '../execution/threads/write-threads.js';
import type { FileEnvironment, FileFormat } from '../formats/index.js';
import { BUILT_IN, FunctionRegistry } from '../functions/registry.js';
import type { OptimizerRule } from '../optimizer/rule.js';
import { alias, type BuildContext, scan } from '../plan/builder/index.js';
import type { LogicalPlan } from '../plan/plan.js';
import { fail } from '../runtime/errors.js';
import { timeZone } from '../runtime/temporal/index.js';
import type { ObjectName, PlanningSettings, TableFunction } from '../sql/statement.js';
import { Catalog, type Relation } from '../storage/catalog/catalog.js';
import { findSystemTable } from '../storage/catalog/information-schema.js';
import { Settings } from '../storage/catalog/settings.js';
import { rejectArgument, requireCount, requireFunction, requireText } from './arguments.js';
import type { ClusterPlanner } from './cluster.js';
import { compileColumnCast } from './column-cast.js';
import { allowedFiles, remoteAccess } from './data-access.js';
import { type RowOptions, requireKnownOptions, type SessionOptions } from './options.js';
import { relink } from './relink.js';
import type { Template } from './template.js';

const OPTIONS = [
  'threads',
  'memoryLimit',
  'batchSize',
  'timeZone',
  'allowFiles',
  'allowUrls',
  'fetch',
  's3',
  'keepCase',
  'cluster',
  'onWarning',
];

function settingsFrom(options: SessionOptions): Settings {
  const count = (name: 'threads' | 'batchSize') =>
    options[name] === undefined ? undefined : requireCount(name, options[name], 1);
  const { memoryLimit } = options;
  if (memoryLimit !== undefined && !(typeof memoryLimit === 'number' && memoryLimit >= 1)) {
    rejectArgument('memoryLimit', 'a number of bytes', memoryLimit);
  }
  if (options.timeZone !== undefined) timeZone(requireText('timeZone', options.timeZone));
  const { keepCase = false } = options;
  if (typeof keepCase !== 'boolean') rejectArgument('keepCase', 'true or false', keepCase);
  return new Settings({
    'sql_parser.enable_ident_normalization': !keepCase,
    'execution.target_partitions': count('threads'),
    'execution.batch_size': count('batchSize'),
    'execution.time_zone': options.timeZone,
    'runtime.memory_limit': memoryLimit,
  });
}

/** A session's tables, functions and settings. With a LogicalPlan it makes a DataFrame. */
export class SessionState {
  /** @internal Set only while a DataFrame that waited for values takes its steps again. */
  parameterHints: BuildContext['parameterHints'];
  /** @internal */ readonly settings: Settings;
  /** @internal */ readonly catalog: Catalog;
  /** @internal */ readonly files: FileEnvironment;
  /** @internal */ readonly cluster: ClusterPlanner | undefined;
  /** @internal */ readonly functions = new FunctionRegistry(BUILT_IN);
  /** @internal Users' own. */
  readonly tableFunctions = new Map<string, TableFunction>();
  /** @internal */ readonly formats = new Map<string, FileFormat>();
  /** @internal */ readonly rules: OptimizerRule[] = [];
  /** @internal By the names that PREPARE gave them. */
  readonly prepared = new Map<string, Template>();
  /** @internal */ readonly cache = new PlanCache<Template>();
  /** @internal Counts every change that may give a statement another meaning. */
  version = 0;
  /** @internal Counts those of them that are no change to the catalog. */
  configurationVersion = 0;
  /** @internal Hears how many rows each batch from a file has. */
  onRowsRead: ((count: number) => void) | undefined;
  /** @internal Hears of each piece that arrives from a server. */
  onBytesFetched: ((count: number) => void) | undefined;
  readonly #keepCase: boolean;
  #limits: Pick<RunOptions, 'threads' | 'memoryLimit' | 'batchSize'> = {};

  /** @internal */
  constructor(options: SessionOptions) {
    requireKnownOptions('a SessionContext', options, OPTIONS);
    const { onWarning = () => {} } = options;
    requireFunction('onWarning', onWarning);
    this.cluster = options.cluster?.planner;
    if (options.cluster !== undefined && !this.cluster)
      fail('PLAN', 'cluster must be what `await connectSpark(url)` gives');
    this.settings = settingsFrom(options);
    this.#keepCase = options.keepCase === true;
    this.catalog = new Catalog(this.settings, () => this.#changed());
    const remote = { ...remoteAccess(options), onBytes: (count: number) => this.onBytesFetched?.(count) };
    this.files = {
      allowFiles: allowedFiles(options),
      remote: () => remote,
      openSpool: host.scratch?.open,
      writeThreads: () => writeThreads(this.#limits.threads, this.#limits.memoryLimit),
      closables: new Set(),
      formats: () => this.formats.values(),
      warn: (message) => onWarning(message),
      report: (message) => (options.onWarning ? onWarning(message) : console.warn(message)),
      cast: compileColumnCast,
      setting: (name) => this.settings.text(name),
    };
    this.reconfigured();
  }

  /** @internal To be called after a change to the settings, functions, formats or rules. */
  reconfigured(): void {
    this.#limits = {
      threads: this.settings.get('execution.target_partitions') || undefined,
      memoryLimit: this.settings.get('runtime.memory_limit') ?? undefined,
      batchSize: this.settings.get('execution.batch_size'),
    };
    this.configurationVersion++;
    this.#changed();
  }

  /** @internal Removes a user's functions of this name, of whatever kind. */
  removeFunction(name: string): boolean {
    const removed = (['scalar', 'aggregate', 'window'] as const).map((kind) => this.functions.remove(kind, name));
    const existed = this.tableFunctions.delete(name) || removed.includes(true);
    if (existed) this.reconfigured();
    return existed;
  }

  /** @internal */
  planningSettings(): PlanningSettings {
    const { settings } = this;
    return {
      timeZone: settings.get('execution.time_zone'),
      nullOrdering: settings.get('sql_parser.default_null_ordering'),
      foldNames: settings.get('sql_parser.enable_ident_normalization'),
      keepCase: this.#keepCase,
      dialect: settings.get('sql_parser.dialect'),
      floatsAsDecimals: settings.get('sql_parser.parse_float_as_decimal'),
      stringsAsViews: settings.get('sql_parser.map_string_types_to_utf8view'),
      varcharLength: settings.get('sql_parser.support_varchar_with_length'),
      recursiveQueries: settings.get('execution.enable_recursive_ctes'),
    };
  }

  /** @internal */
  buildContext(): BuildContext & { readonly settings: PlanningSettings } {
    return {
      functions: this.functions,
      settings: this.planningSettings(),
      evaluate: evaluateConstants,
      warn: this.files.warn,
      parameterHints: this.parameterHints,
    };
  }

  /** @internal A table, or a view over the tables as they are now. */
  findRelation(name: ObjectName): Relation | undefined {
    const relation = this.catalog.find(name);
    if (relation?.kind === 'view') return { ...relation, plan: relink(relation.plan, this.catalog, 'view') };
    return relation ?? findSystemTable(this, this.catalog.resolve(name));
  }

  /** @internal The plan that reads a table or a view, by its name in JavaScript. */
  planOf(text: string): LogicalPlan {
    const name = this.catalog.parseExistingName(requireText('The name of a table', text));
    const relation = this.findRelation(name) ?? this.catalog.notFound('Table', name);
    return relation.kind === 'view' ? alias(relation.plan, name[name.length - 1]) : scan(relation.source, name);
  }

  /** @internal Undefined is the machine's cores. */
  get threads(): number | undefined {
    return this.#limits.threads;
  }

  /** @internal What compiled code is planned for. */
  get compileOptions(): Pick<RunOptions, 'threads' | 'memoryLimit'> {
    return { threads: this.#limits.threads, memoryLimit: this.#limits.memoryLimit };
  }

  /** @internal Always of one shape, since this is on the path of every prepared run. */
  runOptions(options: RowOptions & Pick<RunOptions, 'tables'>, parameters: RunOptions['parameters']): RunOptions {
    const { tables, int64, decimal, signal, timeout } = options;
    const { threads, memoryLimit, batchSize } = this.#limits;
    return { parameters, tables, int64, decimal, signal, timeout, threads, memoryLimit, batchSize };
  }

  #changed(): void {
    this.version++;
    this.cache.clear();
  }
}
