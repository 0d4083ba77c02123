// Unicode properties by their loose names (UAX #44, LM3): case, spaces, `_`, `-` and a leading "is" do not count.
// JavaScript takes only the exact spellings, and has no list of them.

import { type CharacterSet, setOf } from './regex-class.js';

/** The spellings that capitalizing up to three words does not give. */
const IRREGULAR =
  'ASCII ASCII_Hex_Digit AHex Bidi_C Bidi_M CI Changes_When_NFKC_Casefolded CWCF CWCM CWKCF CWL CWT CWU DI ' +
  'Default_Ignorable_Code_Point EBase EComp EMod EPres ExtPict IDC IDS IDSB IDST ID_Continue ID_Start ' +
  'IDS_Binary_Operator IDS_Trinary_Operator LC LOE NChar Pat_WS QMark RI SD STerm SignWriting UIdeo VS WSpace ' +
  'XIDC XIDS XID_Continue XID_Start cntrl digit punct space';

const LONGEST_NAME = 25;

const loose = (name: string): string => name.toLowerCase().replace(/^is/, '').replace(/[ _-]/g, '');

function* spellings(letters: string, words: number): Generator<string> {
  const capitalized = letters.charAt(0).toUpperCase() + letters.slice(1);
  if (words === 1) return yield capitalized;
  for (let end = 2; end < letters.length; end++)
    for (const rest of spellings(letters.slice(end), words - 1)) yield `${capitalized.slice(0, end)}_${rest}`;
}

function* candidates(letters: string): Generator<string> {
  yield* IRREGULAR.split(' ').filter((name) => loose(name) === letters);
  for (let words = 1; words <= 3; words++) yield* spellings(letters, words);
}

function prefixesOf(property: string | undefined): string[] {
  if (property === undefined) return ['', 'sc='];
  const key = loose(property);
  const short = { generalcategory: 'gc', script: 'sc', scriptextensions: 'scx' }[key] ?? key;
  return ['gc', 'sc', 'scx'].includes(short) ? [`${short}=`] : [];
}

/** A general category, a script or a binary property. */
export function propertySet(name: string): CharacterSet | undefined {
  const [, property, value = ''] = /^(?:([\w -]+)[:=])?([\w -]+)$/.exec(name) ?? [];
  const letters = loose(value);
  if (letters.length > LONGEST_NAME) return undefined;
  const prefixes = prefixesOf(property);
  // Rust counts these three among the general categories.
  if (prefixes[0] === 'gc=' && ['any', 'ascii', 'assigned'].includes(letters)) prefixes[0] = '';
  for (const spelling of candidates(letters)) {
    for (const prefix of prefixes) {
      try {
        return setOf(new RegExp(`\\p{${prefix}${spelling}}`, 'u').source);
      } catch {}
    }
  }
  return undefined;
}
