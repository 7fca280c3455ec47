" GCL, as grammar.pest defines it.

if exists('b:current_syntax')
  finish
endif

" `-` and `:` join the parts of a name, so a word is matched whole and then looked up.
let s:word = '\%(\h\|[^\x00-\xa9]\)\%([-:]*\%(\w\|[^\x00-\xa9]\)\)*'
let s:ends = '\%([-:]*\%(\w\|[^\x00-\xa9]\)\)\@!'
let s:quoted = '\%(`\_[^`]*`\)\+'

function! s:Words(group, words) abort
  execute 'syntax match ' . a:group . ' /\%(' . join(split(a:words), '\|') . '\)' . s:ends . '/'
endfunction

syntax case match
syntax match gclOperator /[-+*\/%<>|]\|[=!<>]=/

" Of two matches that start together, the later one wins.
execute 'syntax match gclName /' . s:word . '/'
syntax region gclName start=/`/ end=/`/
call s:Words('gclKeyword', 'and or not if then else for in inherit assert')
call s:Words('gclInclude', 'include')
call s:Words('gclConstant', 'true false null')
call s:Words('gclModifier', 'private required')
call s:Words('gclSelf', 'base self')
call s:Words('gclType', 'string bool byte int u\=int\%(8\|16\|32\|64\) float\%(32\|64\)\=')
call s:Words('gclFunction', 'fmt len has keys values eager compose_all flatten sorted min max range'
      \ . ' sum sqrt abs floor ceil round join split path_join replace upper lower titlecase trim'
      \ . ' dedent starts_with ends_with error getenv slice indent to_json read_file resolve_path')
let s:key = '\%(' . s:word . s:ends . '\|' . s:quoted . '\)'
let s:path = s:key . '\%(\.' . s:key . '\|\[\d\+\]\)*'
execute 'syntax match gclKey /\%(\%(^\|[;{]\)\s*\)\@80<=' . s:path . '\ze\s*\%(==\@!\|:\)/'
execute 'syntax match gclField /\.\s*' . s:word . '/'

syntax match gclNumber /\%(\d[0-9_]*\%(\.[0-9_]*\)\=\|\.\d[0-9_]*\)\%([eE][-+]\=\d[0-9_]*\)\=/
syntax match gclNumber /0\%(x[0-9a-fA-F_]\+\|o[0-7_]\+\|b[01_]\+\)/

syntax match gclBadEscape /\\./ contained
syntax match gclEscape /\\\%([nrt\\'"]\|u\x\{4}\|u{\x\+}\)/ contained
syntax region gclString start=/'/ end=/'/ contains=gclEscape,gclBadEscape
syntax region gclString start=/"/ end=/"/ contains=gclEscape,gclBadEscape
syntax region gclRawString start=/r'/ end=/'/
syntax region gclRawString start=/r"/ end=/"/
syntax region gclRawString start=/\z('''\|"""\)\s*$/ end=/^\s*\z1/

syntax match gclComment /#.*/ contains=@Spell
syntax match gclDocTag /@\%(detail\|hidevalue\|showvalue\)\>/ contained
syntax match gclDocComment /#\..*/ contains=gclDocTag,@Spell
syntax match gclDirective /#:\s*\%(schema\|overlay\|bind\|include-dir\)\%(\s.*\)\=$/

" Strings may span any number of lines.
syntax sync fromstart

highlight default link gclOperator Operator
highlight default link gclKeyword Keyword
highlight default link gclInclude Include
highlight default link gclConstant Boolean
highlight default link gclModifier StorageClass
highlight default link gclSelf Special
highlight default link gclType Type
highlight default link gclFunction Function
highlight default link gclKey Identifier
highlight default link gclNumber Number
highlight default link gclBadEscape Error
highlight default link gclEscape SpecialChar
highlight default link gclString String
highlight default link gclRawString String
highlight default link gclComment Comment
highlight default link gclDocTag Special
highlight default link gclDocComment SpecialComment
highlight default link gclDirective PreProc

let b:current_syntax = 'gcl'
