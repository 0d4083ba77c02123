// ANTLR's runtime builds its deterministic automata state by state, as the input asks for them. Here its own simulators
// are shown every input instead, and the outcome is kept as tables.

import * as antlr from 'antlr4ng';

const ASCII = Array.from({ length: 128 }, (_, unit) => unit);
const { ERROR } = antlr.ATNSimulator;

export function networkOf(source) {
  return new antlr.ATNDeserializer().deserialize(
    JSON.parse(/_serializedATN: number\[\] = (\[[^\]]*\])/.exec(source)[1]),
  );
}

const emptyAutomata = (network) => network.decisionToState.map((state, index) => new antlr.DFA(state, index));

/** State 0 is the dead end and state 1 the start. Characters that no state tells apart share a class. */
export function lexerTable(network) {
  const simulator = new antlr.LexerATNSimulator(null, network, emptyAutomata(network));
  const input = antlr.CharStream.fromString('');
  const states = [ERROR, simulator.addDFAState(simulator.computeStartState(input, network.modeToStartState[0]))];
  const rows = [];
  for (const state of states) {
    const targets = ASCII.map((unit) => (state === ERROR ? ERROR : simulator.computeTargetState(input, state, unit)));
    states.push(...new Set(targets.filter((target) => !states.includes(target))));
    rows.push(targets.map((target) => states.indexOf(target)));
  }
  const columns = ASCII.map((unit) => rows.map((row) => row[unit]).join());
  const distinct = [...new Set(columns)];
  return {
    CLASS_COUNT: distinct.length,
    CLASSES: columns.map((column) => distinct.indexOf(column)),
    EDGES: rows.flatMap((row) => distinct.map((column) => row[columns.indexOf(column)])),
    ACCEPTED: states.map((state) => (state.isAcceptState ? state.prediction : 0)),
  };
}

const MOST_STATES = 50;
/**
 * Rules with a decision that no number of tokens settles. After this many the earlier alternative is taken: `[3]` after
 * a type is a dimension and no subscript, and `CONSTRAINT name CHECK (` begins a constraint and no column.
 */
const AMBIGUOUS = { type: 3, tableElement: 5 };

/** A decision's states, as src/sql/recognizer.ts reads it. */
export function predictionTable(network, decision, rule) {
  const automata = emptyAutomata(network);
  const automaton = automata[decision];
  const simulator = new antlr.ParserATNSimulator(null, network, automata, new antlr.PredictionContextCache());
  simulator.predictionMode = antlr.PredictionMode.SLL;
  simulator.predictionState = { dfa: automaton };
  const types = [antlr.Token.EOF, ...Array.from({ length: network.maxTokenType }, (_, index) => index + 1)];
  const configs = simulator.computeStartState(automaton.atnStartState, antlr.ParserRuleContext.empty, false);
  const depths = new Map([[simulator.addDFAState(automaton, antlr.DFAState.fromConfigs(configs)), 1]]);

  function step(state, type) {
    const next = simulator.computeTargetState(automaton, state, type);
    if (next === ERROR) return simulator.getAltThatFinishedDecisionEntryRule(state.configs);
    if (next.isAcceptState) return next.prediction;
    if (depths.get(state) === AMBIGUOUS[rule]) return Math.min(...Array.from(next.configs, ({ alt }) => alt));
    if (!depths.has(next)) depths.set(next, depths.get(state) + 1);
    if (depths.size > MOST_STATES) throw new Error(`No number of tokens settles a decision in the rule ${rule}`);
    return ~[...depths.keys()].indexOf(next);
  }
  return Array.from(depths.keys(), (state) => {
    const steps = types.map((type) => step(state, type));
    const cases = Array.from(new Set(steps), (each) => [each, types.filter((_, index) => steps[index] === each)]);
    const [[otherwise], ...others] = cases.sort(([, a], [, b]) => b.length - a.length);
    return [otherwise, ...others];
  });
}

/** The tokens that can come next in a state, or none if its rule may end there. */
export function expectedIn(network, state) {
  const types = network.nextTokens(network.states[state]).toArray();
  return types.includes(antlr.Token.EPSILON) ? [] : types;
}

/** The call that matches a state's set of tokens. */
export function setMatchIn(network, state) {
  const [{ label, transitionType }] = network.states[state].transitions;
  return transitionType === antlr.Transition.NOT_SET
    ? `matchAllBut([${label.toArray()}], ${network.maxTokenType})`
    : `matchAny([${label.toArray()}])`;
}
