// DataFusion's SQL dialect.
//
// Nearly every decision in a query needs one token, so the generated parser is plain switches, quick from its first
// call. Three things make that possible:
// - The lexer knows no keywords. src/sql/keywords.ts turns words into the tokens below, some only beside certain others.
// - An expression is a flat chain. src/sql/precedence.ts gives it its shape.
// - What can follow an opening bracket is one rule. The reader tells a list from a subquery afterwards.
grammar Sql;

tokens {
  ALL, AND, ANTI, ARRAY, AS, ASC, AT, BETWEEN, BY, CASE, CAST, CROSS, DESC, DISTINCT, ELSE, END, ESCAPE, EXCEPT, FALSE,
  FETCH, FILTER, FOR, FROM, FULL, GROUP, GROUPING, HAVING, IGNORE, ILIKE, IN, INNER, INTERSECT, INTERVAL, INTO, IS, JOIN,
  LATERAL, LEFT, LIKE, LIMIT, NATURAL, NOT, NULL, NULLS, OFFSET, ON, OR, ORDER, OUTER, OVER, PARTITION, PLACING,
  PRECISION, QUALIFY, RESPECT, RIGHT, SELECT, SEMI, SIMILAR, THEN, TRUE, TRY_CAST, UNION, UNSIGNED, USING, VALUES,
  VARYING, WHEN, WHERE, WINDOW, WITH, WITHIN, WITHOUT,

  // NOT before IN or LIKE; the unit after an interval; BOTH, LEADING or TRAILING in trim; ARRAY or STRUCT before `<`;
  // IGNORE or RESPECT after a call's closing bracket; a whole list of literals (src/sql/literal-lists.ts).
  NEGATED_, UNIT_, TRIM_SIDE_, GENERIC_, NULL_TREATMENT_, LITERALS_,

  // What the dialect adds to DataFusion's: src/sql/added-keywords.ts. PIVOTED_ and UNPIVOTED_ follow a table; AMONG_ is
  // the IN before a pivot's values; UNPACK_ is the `*` before COLUMNS. Those up to ON_CONFLICT_ are bound by
  // src/sql/added-clauses.ts.
  PIVOT_, UNPIVOT_, PIVOTED_, UNPIVOTED_, AMONG_, SUMMARIZE_, DESCRIBED_, TABLESAMPLE_, USING_SAMPLE_, PERCENT_,
  REPEATABLE_, WITH_ORDINALITY_, MERGE_, INSERT_OR_, ON_CONFLICT_, DO_, BY_, RETURNING_, ASOF_, UNPACK_,

  // These are names too.
  AGGREGATE, ANALYZE, CASCADE, CHECK, COLUMNS, CONSTRAINT, COPY, CREATE, CURRENT, DEALLOCATE, DEFAULT, DELETE, DESCRIBE,
  DROP, EXCLUDE, EXECUTE, EXISTS, EXPLAIN, EXTEND, EXTERNAL, FOLLOWING, FOREIGN, GROUPS, IF, INSERT, KEY, LOCATION,
  OPTIONS, OVERWRITE, PARTITIONED, PRECEDING, PREPARE, PRIMARY, RANGE, RECURSIVE, REFERENCES, RENAME, REPLACE, RESET, ROW,
  ROWS, SET, SHOW, STORED, TABLE, TEMPORARY, TO, TRUNCATE, UNBOUNDED, UNIQUE, UPDATE, VIEW
}

singleStatement: statement EOF;
singleItem: selectItem EOF;
singleType: type EOF;

// Statements

statement
  : query | explain | create | drop | insert | update | deleteRows | merge | truncate | copy
  | prepare | execute | deallocate | setSetting | resetSetting | show | describe | overview
  ;

explain: EXPLAIN (words+=(ANALYZE | WORD) | LP words+=(ANALYZE | WORD) words+=~(RP | SELECT)* RP)* statement;

create: CREATE (OR REPLACE)? TEMPORARY? (createTable | createExternalTable | createView | createNamespace);
createTable: TABLE ifNotExists? objectName tableElements? (AS query)?;
createExternalTable: UNBOUNDED? EXTERNAL TEMPORARY? TABLE ifNotExists? objectName tableElements? fileClause*;
createView: VIEW ifNotExists? objectName names? AS query;
createNamespace: WORD ifNotExists? objectName;
ifNotExists: IF NOT EXISTS;

tableElements: LP (tableElement (COMMA tableElement)* COMMA?)? RP;
tableElement: tableConstraint | columnDefinition;
tableConstraint: (CONSTRAINT name)? ((PRIMARY KEY | UNIQUE) names | FOREIGN KEY names reference | CHECK LP expr RP);
columnDefinition: name type columnOption*;
columnOption: NOT? NULL | DEFAULT expr | PRIMARY KEY | UNIQUE | CHECK LP expr RP | reference | CONSTRAINT name;
reference: REFERENCES objectName names?;

fileClause
  : STORED AS format=(WORD | STRING)
  | LOCATION (STRING | LP STRING (COMMA STRING)* RP)
  | PARTITIONED BY LP partitionColumn (COMMA partitionColumn)* RP
  | WITH ORDER LP sortItem (COMMA sortItem)* RP
  | OPTIONS LP (option (COMMA option)* COMMA?)? RP
  ;
partitionColumn: name type?;
option: (STRING | objectName) MINUS? value=~(COMMA | RP | DOT | MINUS);

drop: DROP object=(TABLE | VIEW | WORD) (IF EXISTS)? objectName (CASCADE | WORD)?;
insert
  : (INSERT (INSERT_OR_ resolution=(REPLACE | WORD))? (OVERWRITE INTO? | INTO) | REPLACE INTO) TABLE? objectName (AS name)?
    (BY_ matching=WORD)? names? query onConflict? returning?
  ;
onConflict: ON_CONFLICT_ WORD names? DO_ (nothing=WORD | UPDATE SET assignments (WHERE expr)?);
returning: RETURNING_ selectItems;
update: UPDATE objectName alias? SET assignments (FROM relations)? (WHERE expr)? returning?;
assignments: assignment (COMMA assignment)*;
assignment: objectName EQ expr;
deleteRows: DELETE FROM? objectName alias? (USING relations)? (WHERE where=expr)? (LIMIT limit=expr)? returning?;
merge: MERGE_ INTO objectName alias? USING tableFactor (ON expr | USING names) mergeRule+ returning?;
mergeRule: WHEN NOT? matched=WORD (BY_ side=WORD)? (AND expr)? THEN mergeAction;
mergeAction
  : UPDATE (SET (STAR | assignments) | BY_ WORD)? | DELETE | DO_ WORD
  | INSERT (STAR | BY_ WORD | DEFAULT (VALUES | WORD) | names? VALUES row)?
  ;
truncate: TRUNCATE TABLE? objectName;
copy: COPY (objectName | LP query RP) TO path=(STRING | QUOTED_NAME | WORD) (copyOptions | fileClause*);
copyOptions: WITH? LP copyOption (COMMA copyOption)* RP;
copyOption: key=~(COMMA | LP | RP) (names | value=~(COMMA | LP | RP))?;

prepare: PREPARE name (LP type (COMMA type)* RP)? AS statement;
execute: EXECUTE name (LP exprs? RP)?;
deallocate: DEALLOCATE PREPARE? name;

setSetting: SET objectName WORD? (EQ | TO)? sign=(PLUS | MINUS)? value=~(EQ | TO | PLUS | MINUS | DOT);
resetSetting: RESET objectName WORD?;
show: SHOW (CREATE (TABLE | VIEW) objectName | (FULL | WORD)* COLUMNS (FROM | IN) objectName | ALL WORD? | objectName WORD* (LIKE STRING)?);
describe: (DESCRIBE | DESC) subject;
overview: (SUMMARIZE_ | DESCRIBED_) subject;
subject: TABLE? tableName (LP arguments? RP)? | query;

// Queries

query: withClause? queryPrimary queryTail;
// A query that does not begin with a bracket.
bareQuery: (withClause queryPrimary | simpleQuery) queryTail;
queryPrimary: simpleQuery | LP query RP;
simpleQuery: select | values | pivot | unpivot;
queryTail: setOperation* orderBy? limitClause* pipe*;

withClause: WITH RECURSIVE? commonTable (COMMA commonTable)*;
commonTable: name names? AS (NOT? WORD)? LP query RP;

setOperation: setOperator queryPrimary;
setOperator: operator=(UNION | INTERSECT | EXCEPT) (ALL | DISTINCT)? (BY WORD)?;

orderBy: ORDER BY (ALL sortOrder | sortItem (COMMA sortItem)*);
sortItem: expr sortOrder;
sortOrder: (ASC | DESC)? (NULLS WORD)?;

limitClause
  : LIMIT (ALL | expr (COMMA expr)?)
  | OFFSET expr (ROW | ROWS)?
  | FETCH WORD count=(NUMBER | PARAMETER)? (ROW | ROWS) (WORD | WITH WORD)
  ;

select
  : (selectClause (INTO into=objectName)? (FROM relations)? | FROM relations selectClause?)
    (WHERE where=expr)? groupBy? (HAVING having=expr)? windowClause? (QUALIFY qualify=expr)?
    (USING_SAMPLE_ WORD sample)?
  ;
selectClause: SELECT (ALL | DISTINCT (ON LP exprs RP)?)? selectItems?;
selectItems: selectItem (COMMA selectItem)*;
selectItem: expr wildcardOption* (AS (name | STRING) | bareName)?;
wildcardOption
  : EXCLUDE (objectName | LP objectName (COMMA objectName)* RP)
  | (REPLACE | RENAME) LP selectItems RP
  ;
groupBy: GROUP BY (ALL | exprs);
windowClause: WINDOW namedWindow (COMMA namedWindow)*;
namedWindow: name AS window;

values: VALUES row (COMMA row)*;
row: ROW? LP exprs? RP;

pivot: PIVOT_ tableFactor (ON pivotKey (COMMA pivotKey)*)? (USING selectItems)? (GROUP BY exprs)?;
pivotKey: expr pivotValues?;
pivotValues: AMONG_ LP (bareQuery | selectItems) RP;
unpivot: UNPIVOT_ tableFactor ON selectItems (INTO WORD name (WORD | VALUES) (names | name (COMMA name)*))?;
reshaping
  : PIVOTED_ LP selectItems FOR (expr pivotValues)+ (GROUP BY exprs)? RP alias?
  | UNPIVOTED_ (treatment=(WORD | EXCLUDE) (WORD | NULLS))? LP (names | name) FOR name AMONG_ LP selectItems RP RP alias?
  ;

sample
  : (method=WORD? LP sampleSize RP | sampleSize (LP method=WORD (COMMA seed=(NUMBER | PARAMETER))? RP)?)
    (REPEATABLE_ LP seed=(NUMBER | PARAMETER) RP)?
  ;
sampleSize: (NUMBER | PARAMETER) (ROWS | PERCENT_ | OPERATOR)?;

pipe: PIPE (
    WHERE expr | orderBy | limitClause+ | (SELECT | EXTEND) selectItems | AS name | join
  | AGGREGATE selectItems? (GROUP BY selectItems)?
  | setOperator LP query RP (COMMA LP query RP)*
  | SET assignment (COMMA assignment)* | DROP name (COMMA name)* | RENAME selectItems
  );

relations: relation (COMMA relation)*;
relation: tableFactor join*;
join
  : (NATURAL | ASOF_)? (INNER | CROSS | side=(LEFT | RIGHT | FULL)? (OUTER | SEMI | ANTI)?) JOIN tableFactor
    (ON expr | USING names)?
  ;
tableFactor
  : LATERAL? (tableName (LP arguments? RP (WITH_ORDINALITY_ WORD)?)? | LP (bareQuery | overview | relation queryTail) RP)
    alias? (TABLESAMPLE_ sample)? reshaping*
  ;
tableName: objectName | STRING;
alias: (AS name | bareName) names?;

// Expressions

exprs: expr (COMMA expr)* | LITERALS_;
expr: term link*;
term: (NOT | PLUS | MINUS)* primary;
link
  : (AND | OR | EQ | LT | GT | PLUS | MINUS | STAR | OPERATOR | ESCAPE | AT WORD WORD) term
  | NEGATED_? (IN | BETWEEN | LIKE | ILIKE | SIMILAR TO) term
  | IS NOT? (NULL | TRUE | FALSE | WORD | DISTINCT FROM term)
  | DOUBLE_COLON type
  | DOT (name | STRING | STAR)
  | LB expr? (COLON expr?)* RB
  ;

primary
  : NUMBER | STRING | ESCAPED_STRING | HEX_STRING | PARAMETER | NULL | TRUE | FALSE | STAR
  | name (call | timeZone? STRING | braces)?
  | LP (bareQuery | exprs queryTail)? RP
  | CASE expr? (WHEN expr THEN expr)+ (ELSE expr)? END
  | (CAST | TRY_CAST) LP expr AS type RP
  | INTERVAL (MINUS? (STRING | NUMBER) UNIT_? | LP expr RP UNIT_)
  | ARRAY? LB exprs? RB
  | GROUPING WORD LP exprs RP
  | UNPACK_ COLUMNS call
  | braces
  ;
braces: LC (expr COLON expr (COMMA expr COLON expr)*)? RC;

call
  : LP (bareQuery | (DISTINCT | ALL | TRIM_SIDE_ FROM?)? arguments? ((IGNORE | RESPECT) NULLS)? queryTail) RP
    (WITHIN GROUP LP orderBy RP)? (FILTER LP WHERE expr RP)? (NULL_TREATMENT_ NULLS)? (OVER window)?
  ;
arguments: argument (separators+=(COMMA | FROM | FOR | PLACING) argument)*;
argument: expr (ARROW expr | AS (name | STRING) | wildcardOption+)?;

window: bareName | LP bareName? (PARTITION BY exprs)? orderBy? frame? RP;
frame: units=(ROWS | RANGE | GROUPS) (BETWEEN frameBound AND frameBound | frameBound);
frameBound: CURRENT ROW | (UNBOUNDED | expr WORD?) (PRECEDING | FOLLOWING);

type
  : ( (name | INTERVAL) (PRECISION | VARYING)? (LP typeArgument (COMMA typeArgument)* RP)? UNSIGNED? timeZone?
    | GENERIC_ LT typeArgument (COMMA typeArgument)* GT
    ) dimension*
  ;
typeArgument: MINUS? NUMBER | type (COLON? type)?;
timeZone: (WITH | WITHOUT) WORD WORD;
dimension: LB NUMBER? RB;

names: LP name (COMMA name)* RP;
objectName: name (DOT name)*;
bareName: WORD | QUOTED_NAME;
name
  : WORD | QUOTED_NAME
  | AGGREGATE | ANALYZE | CASCADE | CHECK | COLUMNS | CONSTRAINT | COPY | CREATE | CURRENT | DEALLOCATE | DEFAULT | DELETE
  | DESCRIBE | DROP | EXCLUDE | EXECUTE | EXISTS | EXPLAIN | EXTEND | EXTERNAL | FOLLOWING | FOREIGN | GROUPS | IF | INSERT
  | KEY | LOCATION | OPTIONS | OVERWRITE | PARTITIONED | PRECEDING | PREPARE | PRIMARY | RANGE | RECURSIVE | REFERENCES
  | RENAME | REPLACE | RESET | ROW | ROWS | SET | SHOW | STORED | TABLE | TEMPORARY | TO | TRUNCATE | UNBOUNDED | UNIQUE
  | UPDATE | VIEW
  ;

// Tokens. The lexer is given \u007f in place of each letter beyond ASCII.

LP: '(';
RP: ')';
LB: '[';
RB: ']';
LC: '{';
RC: '}';
COMMA: ',';
DOT: '.';
COLON: ':';
DOUBLE_COLON: '::';
SEMICOLON: ';';
PIPE: '|>';
ARROW: '=>' | ':=';
EQ: '=';
LT: '<';
GT: '>';
PLUS: '+';
MINUS: '-';
STAR: '*';
OPERATOR: [/%&|^#] | '||' | '<<' | '>>' | [<>!=] '=' | '<>' | '<=>' | '@>' | '<@' | '->' '>'? | '!'? '~' '~'? '*'?;

NUMBER: (DIGITS ('.' DIGITS?)? | '.' DIGITS) ([eE] [+-]? DIGITS)?;
fragment DIGITS: [0-9]+ ('_' [0-9]+)*;
STRING: [nN]? '\'' (~'\'' | '\'\'')* '\'';
ESCAPED_STRING: [eE] '\'' (~['\\] | '\'\'' | '\\' .)* '\'';
HEX_STRING: [xX] '\'' ~'\''* '\'' | '0x' [0-9a-fA-F]+;
QUOTED_NAME: '"' (~'"' | '""')* '"' | '`' (~'`' | '``')* '`';
WORD: [a-zA-Z_\u007f] [a-zA-Z0-9_$\u007f]*;
PARAMETER: '?' [0-9]* | '$' [a-zA-Z0-9_\u007f]+;

// Comments nest, and a dollar quote ends at its own tag, so src/sql/tokens.ts finds the ends of these two.
COMMENT_START: '/*';
DOLLAR_QUOTE_START: '$' ([a-zA-Z_] [a-zA-Z0-9_]*)? '$';

SPACE: ([ \t\r\n\f]+ | '--' ~[\r\n]*) -> skip;
UNEXPECTED: .;
