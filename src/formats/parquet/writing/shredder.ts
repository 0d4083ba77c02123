// Cuts nested values into the values and levels of their leaves, as in the Dremel paper (Melnik and others, 2010).

import type { Column } from '../../../runtime/column.js';
import { fail } from '../../../runtime/errors.js';
import type { Value } from '../../../runtime/value.js';
import { columnFromValues } from '../../../storage/column-builder.js';
import { type Group, leavesOf, type StoredField } from './layout.js';
import type { LeafBuffer } from './leaf-buffer.js';

interface Slots {
  readonly definitions: number[];
  readonly repetitions: number[];
  readonly values: Value[];
}

/** `repetition` is the level of the first slot that the value makes in each leaf. */
type Shred = (value: Value, repetition: number) => void;

/** Adds the field's leaves to `all`. */
function shredderOf(field: StoredField, all: Slots[], column: string): Shred {
  const first = all.length;
  const { definedAt } = field;
  let own: Slots[];
  const addEmpty = (definition: number, repetition: number): void => {
    for (const { definitions, repetitions } of own) {
      definitions.push(definition);
      repetitions.push(repetition);
    }
  };
  const membersOf = ({ children }: Group): Shred => {
    const members = children.map((child) => shredderOf(child, all, column));
    return (value, repetition) => {
      for (let index = 0; index < members.length; index++) members[index]((value as Value[])[index], repetition);
    };
  };
  let present: Shred;
  if (!field.children) {
    const slots: Slots = { definitions: [], repetitions: [], values: [] };
    all.push(slots);
    present = (value, repetition) => {
      slots.definitions.push(definedAt);
      slots.repetitions.push(repetition);
      slots.values.push(value);
    };
  } else if (field.type.kind === 'struct') present = membersOf(field);
  else {
    const repeated = field.children[0] as Group;
    const item = field.type.kind === 'map' ? membersOf(repeated) : shredderOf(repeated.children[0], all, column);
    present = (value, repetition) => {
      const items = value as Value[];
      if (items.length === 0) addEmpty(definedAt, repetition);
      for (let index = 0; index < items.length; index++)
        item(items[index], index === 0 ? repetition : repeated.repeatedAt);
    };
  }
  own = all.slice(first);
  return (value, repetition) => {
    if (value !== null) present(value, repetition);
    else if (field.repetition === 'optional') addEmpty(definedAt - 1, repetition);
    else fail('EXECUTION', `the column "${column}" has a NULL where its type allows none`);
  };
}

/** `buffers` are those of the field's leaves. */
export function shredColumn(field: Group, column: Column, length: number, buffers: readonly LeafBuffer[]): void {
  const all: Slots[] = [];
  const shred = shredderOf(field, all, field.name);
  const { values, nulls } = column;
  for (let row = 0; row < length; row++) shred(nulls?.[row] ? null : values[row], 0);
  for (const [index, { type }] of leavesOf(field).entries()) {
    const slots = all[index];
    const found = columnFromValues(type, slots.values);
    buffers[index].addSlots(slots.definitions, slots.repetitions, found, slots.values.length);
  }
}
