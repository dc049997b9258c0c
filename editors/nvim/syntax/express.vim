" EXPRESS (ISO 10303-11), the language of the schemas that go-to-definition opens.

if exists('b:current_syntax')
  finish
endif

syntax iskeyword @,48-57,_
syntax case ignore

syntax keyword expressDeclaration SCHEMA ENTITY TYPE FUNCTION PROCEDURE RULE SUBTYPE_CONSTRAINT
      \ nextgroup=expressName skipwhite
syntax match expressName /\h\w*/ contained display
syntax keyword expressDeclaration END_SCHEMA END_ENTITY END_TYPE END_FUNCTION END_PROCEDURE END_RULE
syntax keyword expressDeclaration END_SUBTYPE_CONSTRAINT CONSTANT END_CONSTANT LOCAL END_LOCAL

syntax keyword expressKeyword ABSTRACT ALIAS AS BASED_ON BEGIN BY CASE DERIVE ELSE END END_ALIAS
syntax keyword expressKeyword END_CASE END_IF END_REPEAT ESCAPE EXTENSIBLE FIXED FOR FROM IF INVERSE
syntax keyword expressKeyword OF ONEOF OPTIONAL OTHERWISE QUERY REFERENCE RENAMED REPEAT RETURN SKIP
syntax keyword expressKeyword SUBTYPE SUPERTYPE THEN TO TOTAL_OVER UNIQUE UNTIL USE VAR WHERE WHILE
syntax keyword expressKeyword WITH AND ANDOR DIV IN LIKE MOD NOT OR XOR

syntax keyword expressType AGGREGATE ARRAY BAG BINARY BOOLEAN ENUMERATION GENERIC GENERIC_ENTITY
syntax keyword expressType INTEGER LIST LOGICAL NUMBER REAL SELECT SET STRING

syntax keyword expressConstant CONST_E FALSE PI SELF TRUE UNKNOWN
syntax match expressConstant /?/ display

" Only before a parenthesis, since attributes are named `length` and `value` too.
syntax match expressBuiltin /\<\%(ABS\|A\=COS\|A\=SIN\|A\=TAN\|B\=LENGTH\|EXISTS\|EXP\)\ze\s*(/
syntax match expressBuiltin /\<\%(FORMAT\|\%(HI\|LO\)\%(BOUND\|INDEX\)\|LOG\%(2\|10\)\=\)\ze\s*(/
syntax match expressBuiltin /\<\%(INSERT\|NVL\|ODD\|REMOVE\|ROLESOF\|SIZEOF\|SQRT\)\ze\s*(/
syntax match expressBuiltin /\<\%(TYPEOF\|USEDIN\|VALUE\%(_IN\|_UNIQUE\)\=\)\ze\s*(/

syntax match expressNumber /\<\d\+\%(\.\d*\%(E[-+]\=\d\+\)\=\)\=\|%[01]\+/ display
syntax region expressString start=/'/ skip=/''/ end=/'/
syntax match expressString /"\x*"/ display

syntax match expressLineComment /--.*/ contains=@Spell
syntax region expressComment start=/(\*/ end=/\*)/ contains=expressComment,@Spell

" A schema runs to tens of thousands of lines, and a remark rarely spans more than this.
syntax sync minlines=300 maxlines=300

highlight default link expressDeclaration Statement
highlight default link expressKeyword Keyword
highlight default link expressName Function
highlight default link expressType Type
highlight default link expressConstant Constant
highlight default link expressBuiltin Special
highlight default link expressNumber Number
highlight default link expressString String
highlight default link expressLineComment Comment
highlight default link expressComment Comment

let b:current_syntax = 'express'
