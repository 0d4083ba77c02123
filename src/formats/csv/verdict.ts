import { BOOLEAN, DATE32, NULL, type SqlType, timestampType, UTF8 } from '../../types/sql-type.js';
import type { FormatOptions } from '../file-format.js';
import type { Spelling } from '../text/convert.js';
import type { DateOrder } from '../text/dates.js';
import { excerpt, isShowable } from '../text/flaw.js';
import type { DecimalSeparator } from '../text/numbers.js';
import { COMMA, SEMICOLON } from './dialect.js';
import type { ColumnProfile } from './profile.js';

/** What a sample has shown of how a column is written, which holds for a file whose own sample leaves it open. */
export type Habits = Pick<Spelling, 'decimalSeparator' | 'hasThousands' | 'dateOrder'>;

/** What is made of a column's sample. */
export interface Verdict {
  readonly type: SqlType;
  readonly spelling: Omit<Spelling, 'isGuessed'>;
  readonly habits: Habits;
  /** Words that mean NULL, unless the column is read as text. */
  readonly markers: readonly string[];
  /** What the user should hear of, worded to follow the column's name. */
  readonly doubt?: string;
  /** Options that may settle the doubt. */
  readonly advice?: FormatOptions;
}

/** What the file as a whole tells of each column. */
export interface Evidence {
  readonly options: FormatOptions;
  readonly delimiter: number;
  /** The decimal separators that some column of numbers surely uses. */
  readonly proven: ReadonlySet<DecimalSeparator>;
  /** The sample is the whole file. */
  readonly isComplete: boolean;
}

const isNumeric = ({ numbers, texts, dates, booleans }: ColumnProfile): boolean =>
  numbers > 0 && texts + dates + booleans === 0;

export function provenSeparators(profiles: readonly ColumnProfile[]): Set<DecimalSeparator> {
  const proves = (profile: ColumnProfile, separator: DecimalSeparator): boolean => {
    const { proof, misfit } = profile.readings[separator];
    return isNumeric(profile) && proof !== undefined && misfit === undefined;
  };
  return new Set((['.', ','] as const).filter((separator) => profiles.some((profile) => proves(profile, separator))));
}

type Choice = Pick<Verdict, 'spelling' | 'doubt' | 'advice'> & { readonly type?: SqlType };

function chooseSeparator(profile: ColumnProfile, evidence: Evidence): { separator?: DecimalSeparator; doubt?: string } {
  const { readings, twoWayNumber } = profile;
  const { options, delimiter, proven } = evidence;
  if (options.decimalSeparator !== undefined) return { separator: options.decimalSeparator as DecimalSeparator };
  const [point, comma] = [readings['.'], readings[',']];
  const settle = 'The decimalSeparator option settles it';
  if (point.misfit !== undefined && comma.misfit !== undefined) {
    return { doubt: `stays text, since it has both ${excerpt(comma.misfit)} and ${excerpt(point.misfit)}` };
  }
  if (point.misfit !== undefined) {
    if (delimiter !== COMMA || comma.proof === undefined) return { separator: ',' };
    if (proven.has('.'))
      return { doubt: `stays text, since only ${excerpt(comma.proof)} has a decimal comma. ${settle}` };
    return { separator: ',', doubt: `was read with decimal commas, as in ${excerpt(comma.proof)}. ${settle}` };
  }
  if (comma.misfit !== undefined || twoWayNumber === undefined) return { separator: '.' };
  if (proven.size === 1) return { separator: [...proven][0] };
  if (delimiter === COMMA || (delimiter !== SEMICOLON && point.grouped === undefined)) return { separator: '.' };
  const either = `${excerpt(twoWayNumber)} may have thousands or a fraction. ${settle}`;
  if (delimiter !== SEMICOLON) return { doubt: `stays text, since ${either}` };
  return { separator: twoWayNumber.includes(',') ? ',' : '.', doubt: `was read as fractions, though ${either}` };
}

function chooseNumber(profile: ColumnProfile, evidence: Evidence): Choice {
  const { separator, doubt } = chooseSeparator(profile, evidence);
  const advice = doubt ? { decimalSeparator: separator ?? ',' } : undefined;
  if (separator === undefined) return { spelling: {}, doubt, advice };
  const { numbers, misfit, grouped, isDoubtfullyGrouped, proof } = profile.readings[separator];
  const isStated = evidence.options.decimalSeparator !== undefined;
  // Where every value has groups of three, they are thousands only if something else says so.
  const isBacked = isStated || proof !== undefined || (separator === ',' && evidence.proven.has(','));
  const spelling = { decimalSeparator: separator, hasThousands: isStated || grouped !== undefined };
  if (misfit !== undefined || profile.hasCodes) return { spelling };
  if (isDoubtfullyGrouped && !isBacked) {
    return {
      spelling,
      doubt: `stays text. If ${excerpt(grouped ?? '')} is a number, set the decimalSeparator option`,
      advice: { decimalSeparator: separator },
    };
  }
  return { type: numbers.type(), spelling, doubt, advice };
}

function chooseDate(
  { orderedDate, rulesOut, pattern, hasTimes, hasNanoseconds, instants }: ColumnProfile,
  { options }: Evidence,
): Choice {
  const unit = hasNanoseconds ? 'nanosecond' : 'microsecond';
  const type = hasTimes ? timestampType(unit, instants > 0 ? 'UTC' : null) : DATE32;
  const stated = options.dateOrder as DateOrder | undefined;
  if (stated !== undefined || orderedDate === undefined) return { type, spelling: { dateOrder: stated, pattern } };
  if (rulesOut.dmy !== rulesOut.mdy) return { type, spelling: { dateOrder: rulesOut.dmy ? 'mdy' : 'dmy', pattern } };
  if (rulesOut.dmy)
    return { spelling: {}, doubt: 'stays text, since some dates have the day first and others the month' };
  // Nobody puts the month first with points.
  if (/^\d+\./.test(orderedDate)) return { type, spelling: { dateOrder: 'dmy', pattern } };
  const doubt = `stays text, since ${excerpt(orderedDate)} may have the day or the month first. Set the dateOrder option to 'dmy' or 'mdy'`;
  return { spelling: {}, doubt, advice: { dateOrder: 'dmy' } };
}

function doubtAboutText(text = ''): Pick<Verdict, 'doubt' | 'advice'> {
  if (/^\d\d?\/\d\d?\/\d\d$/.test(text)) {
    return {
      doubt: `stays text. If ${excerpt(text)} is a date, set the dateFormat option, as in '%d/%m/%y'`,
      advice: { dateFormat: '%d/%m/%y' },
    };
  }
  const hasUnit = /^-?\p{Sc}\s?-?\d[\d.,]*$|^-?\d[\d.,]*\s?[\p{Sc}%]$/u.test(text);
  return hasUnit
    ? { doubt: `stays text, since ${excerpt(text)} has a unit. Remove it with replace() before a CAST` }
    : {};
}

function choose(profile: ColumnProfile, evidence: Evidence): Choice {
  const { numbers, dates, booleans, texts, firstText } = profile;
  const most = Math.max(numbers, dates, booleans);
  if (most === 0) {
    const isEmpty = texts + profile.markers.size === 0 && !profile.hasEmptyText && evidence.isComplete;
    return { type: isEmpty ? NULL : UTF8, spelling: {}, ...doubtAboutText(firstText) };
  }
  const choice =
    most === numbers
      ? chooseNumber(profile, evidence)
      : most === dates
        ? chooseDate(profile, evidence)
        : { type: BOOLEAN, spelling: {} };
  if (most === numbers + dates + booleans + texts) return choice;
  const kind = most === numbers ? 'numbers' : most === dates ? 'dates' : 'booleans';
  const isStray = firstText !== undefined && !profile.isSettled && most > texts && !profile.hasCodes;
  const doubt = `is text because of ${excerpt(firstText ?? '')}, though most values are ${kind}. If that means NULL, set the nullValue option`;
  if (!isStray) return { spelling: choice.spelling };
  return { spelling: choice.spelling, doubt, advice: isShowable(firstText) ? { nullValue: firstText } : undefined };
}

export function verdictOn(profile: ColumnProfile, evidence: Evidence): Verdict {
  const { type = UTF8, spelling, doubt, advice } = choose(profile, evidence);
  const markers = [...profile.markers];
  const missing = `has ${markers.map(excerpt).join(' and ')} among its values, which was read as NULL. The nullValue option says what is NULL`;
  const isMixed = type.kind === 'timestamp' && profile.instants > 0 && profile.instants < profile.dates;
  const mixed =
    "has times with and without an offset. Those without were read in the session's time zone, or else in UTC";
  const { decimalSeparator, hasThousands, dateOrder } = spelling;
  const { readings, twoWayNumber } = profile;
  const showsSeparator = (twoWayNumber ?? readings['.'].misfit ?? readings[','].misfit) !== undefined;
  return {
    type,
    spelling,
    habits: showsSeparator ? { decimalSeparator, hasThousands, dateOrder } : { dateOrder },
    markers,
    advice: doubt === undefined && type.kind !== 'string' && markers.length > 0 ? { nullValue: markers[0] } : advice,
    doubt: doubt ?? (type.kind !== 'string' && markers.length > 0 ? missing : isMixed ? mixed : undefined),
  };
}

/** How a file's column is written, where other files have shown `habits`. What its own values prove goes first. */
export function spellingAmong({ readings }: ColumnProfile, { spelling }: Verdict, habits: Habits): Verdict['spelling'] {
  const shown = habits.decimalSeparator;
  const follows = shown !== undefined && readings[shown].misfit === undefined;
  return {
    ...spelling,
    ...(follows && {
      decimalSeparator: shown,
      hasThousands: habits.hasThousands || readings[shown].grouped !== undefined,
    }),
    dateOrder: spelling.dateOrder ?? habits.dateOrder,
  };
}
