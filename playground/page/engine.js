import { connect } from 'sinter-sql/worker';

/** src/ui/engine.ts has the calls. */
export const engine = connect(new Worker('ui-engine.js', { type: 'module' }));
