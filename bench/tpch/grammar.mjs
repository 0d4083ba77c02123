// The pseudo-text of the TPC-H specification, clause 4.2.2.14. The weights follow word frequencies in reference data.
import { uniform } from '../data/random.mjs';

/** Alternatives are separated by `|`; `*n` is a weight, and a capitalized word is another rule. */
const RULES = {
  Sentence: `Subject Action End*3 | Subject Action Place End*3 | Subject Action Subject End*3 |
    Subject Place Action Subject End | Subject Place Action Place End`,
  Subject: 'Noun*10 | Adjective Noun*20 | Adjective , Adjective Noun*10 | Adverb Adjective Noun*50',
  Action: 'Verb*30 | Auxiliary Verb | Verb Adverb*40 | Auxiliary Verb Adverb',
  Place: 'Preposition the Subject',
  Noun: `packages*40 | requests*40 | accounts*40 | deposits*40 | foxes*20 | ideas*20 | theodolites*20 | pinto beans*20 |
    instructions*20 | dependencies*10 | excuses*10 | platelets*10 | asymptotes*10 | courts*5 | dolphins*5 |
    multipliers | sauternes | warthogs | frets | dinos | attainments | somas | Tiresias | patterns | forges | braids |
    frays | warhorses | dugouts | notornis | epitaphs | pearls | tithes | waters | orbits | gifts | sheaves | depths |
    sentiments | decoys | realms | pains | grouches | escapades | hockey players`,
  Verb: `sleep*20 | wake*20 | are*20 | cajole*20 | haggle*20 | nag*10 | use*10 | boost*10 | affix*5 | detect*5 |
    integrate*5 | maintain | nod | was | lose | sublate | solve | thrash | promise | engage | hinder | print | x-ray |
    breach | eat | grow | impress | mold | poach | serve | run | dazzle | snooze | doze | unwind | kindle | play |
    hang | believe | doubt`,
  Adjective: `regular*50 | final*40 | ironic*40 | even*30 | bold*20 | special*20 | pending*20 | unusual*20 |
    express*20 | silent*10 | furious | sly | careful | blithe | quick | fluffy | slow | quiet | ruthless | thin |
    close | dogged | daring | brave | stealthy | permanent | enticing | idle | busy`,
  Adverb: `slyly*50 | carefully*50 | furiously*50 | blithely*40 | quickly*30 | fluffily*20 | sometimes | always |
    never | slowly | quietly | ruthlessly | thinly | closely | doggedly | daringly | bravely | stealthily |
    permanently | enticingly | idly | busily | regularly | finally | ironically | evenly | boldly | silently`,
  Preposition: `about*50 | above*50 | according to*50 | across*50 | after*50 | against*40 | along*40 |
    alongside of*30 | among*30 | around*20 | at*10 | atop | before | behind | beneath | beside | besides | between |
    beyond | by | despite | during | except | for | from | in place of | inside | instead of | into | near | of | on |
    outside | over | past | since | through | throughout | to | toward | under | until | up | upon | without | with |
    within`,
  Auxiliary: `do | may | might | shall | will | would | can | could | should | ought to | must | will have to |
    shall have to | could have to | should have to | must have to | need to | try to`,
  End: '.*50 | ; | : | ? | ! | --',
};

/** @param {string} rule @returns {string[][]} each alternative's words, as many times as its weight */
function alternatives(rule) {
  return rule.split(/\s*\|\s*/).flatMap((alternative) => {
    const [words, weight = 1] = alternative.split('*');
    return new Array(Number(weight)).fill(words.split(' '));
  });
}

/** Sentences of at least `length` characters in all. @param {number} length */
export function pseudoText(length) {
  const rules = new Map(Object.entries(RULES).map(([name, rule]) => [name, alternatives(rule)]));
  const random = uniform('text', 0, 2 ** 30);
  const bytes = Buffer.alloc(length + 1024);
  let draws = 0;
  let size = 0;
  const expand = (word) => {
    const rule = rules.get(word);
    if (rule) return rule[random(draws++) % rule.length].forEach(expand);
    if (word >= 'A') bytes[size++] = 32;
    for (let index = 0; index < word.length; index++) bytes[size++] = word.charCodeAt(index);
  };
  while (size < length) expand('Sentence');
  return bytes.latin1Slice(0, size);
}
