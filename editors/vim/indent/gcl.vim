" Indents as `gcl fmt` does. It reads the text itself, since the syntax items are not there when
" tree-sitter gives the colours.

if exists('b:did_indent')
  finish
endif
let b:did_indent = 1

setlocal autoindent indentexpr=GclIndent(v:lnum)
setlocal indentkeys=0},0],0),!^F,o,O
let b:undo_indent = 'setlocal autoindent< indentexpr< indentkeys<'

if exists('*GclIndent')
  finish
endif
let s:cpoptions = &cpoptions
set cpoptions&vim

let s:word = '\%(\h\|[^\x00-\xa9]\)\%([-:]*\%(\w\|[^\x00-\xa9]\)\)*'
let s:ends = '\%([-:]*\%(\w\|[^\x00-\xa9]\)\)\@!'
let s:key = '\%(' . s:word . s:ends . '\|\%(`[^`]*`\)\+\)'
let s:path = s:key . '\%(\.' . s:key . '\|\[\d\+\]\)*'
let s:member = '^\%(' . s:path . '\s*\%(==\@!\|:\)\|\%(inherit\|assert\)' . s:ends . '\)'
let s:block_quotes = '\%(''''''\|"""\)'
let s:token = join([s:block_quotes . '\ze\s*$', 'r\=[''"]', '#.*', '\.\=' . s:word,
      \ '[=!<>]=', '\S'], '\|')
let s:connector = '^\%([-+*/%|<>=:]\|.=\|and\|or\|not\|in\|if\|then\|else\|for\|include\)$'
let s:infix = '^\%([+*/%|<>=!]\|-\s\|\%(and\|or\|in\|then\|else\)' . s:ends . '\)'

" The brackets around a place, or the file. `sign` is the last `;`, `:` or `=` in them.
function! s:Block(bracket, margin) abort
  return {'bracket': a:bracket, 'margin': a:margin, 'sign': '', 'has_for': 0}
endfunction

" The pattern for the rest of a string or a name that `token` opens, or '' if it opens none.
function! s:RestOfQuoted(token) abort
  if a:token =~# '^' . s:block_quotes
    return '^\s*' . a:token
  elseif a:token =~# '^\%(r[''"]\|`\)$'
    return printf('^[^%s]*%s', a:token[-1:], a:token[-1:])
  elseif a:token =~# '^[''"]$'
    return printf('^\%%([^\\%s]\|\\.\)*%s', a:token, a:token)
  endif
  return ''
endfunction

function! s:ReadToken(state, token) abort
  let block = a:state.blocks[-1]
  let a:state.last = a:token
  if a:token =~# '^[[{(]$'
    call add(a:state.blocks, s:Block(a:token, a:state.margin))
  elseif a:token =~# '^[]})]$' && len(a:state.blocks) > 1
    call remove(a:state.blocks, -1)
  elseif a:token =~# '^[;:=]$'
    let block.sign = a:token
  elseif a:token ==# 'for'
    let block.has_for = 1
  else
    let a:state.quoted = s:RestOfQuoted(a:token)
  endif
endfunction

function! s:ReadLine(state, lnum) abort
  let line = getline(a:lnum)
  let at = 0
  if empty(a:state.quoted)
    let a:state.margin = indent(a:lnum)
  endif
  while 1
    if !empty(a:state.quoted)
      let at = matchend(line, a:state.quoted, at)
      if at < 0
        return
      endif
      let a:state.quoted = ''
    endif
    let [token, _, at] = matchstrpos(line, '\C' . s:token, at)
    if at < 0 || token[0] ==# '#'
      return
    endif
    call s:ReadToken(a:state, token)
  endwhile
endfunction

" What is open at the start of a line. It goes on from the last call if the lines above are the
" same, so that `=` reads a file once.
function! s:StateAt(lnum) abort
  let state = get(b:, 'gcl_indent_state', {})
  if empty(state) || len(state.lines) >= a:lnum || state.lines !=# getline(1, len(state.lines))
    let state = {'lines': [], 'blocks': [s:Block('', 0)], 'quoted': '', 'last': ';', 'margin': 0}
    let b:gcl_indent_state = state
  endif
  for lnum in range(len(state.lines) + 1, a:lnum - 1)
    call s:ReadLine(state, lnum)
    call add(state.lines, getline(lnum))
  endfor
  return state
endfunction

" The text of a line. A comment is indented as the code after it, so it gives that.
function! s:CodeAt(lnum) abort
  let lnum = a:lnum
  while getline(lnum) =~# '^\s*#'
    let lnum = nextnonblank(lnum + 1)
  endwhile
  return substitute(getline(lnum), '^\s*', '', '')
endfunction

" Whether `code` goes on with the entry above it, one level deeper. `is_deeper` is how it stands.
function! s:Continues(state, code, is_deeper) abort
  let block = a:state.blocks[-1]
  let is_unfinished = a:state.last =~# s:connector
  if a:state.last =~# '^[[{(;,]$' || a:code =~# '^[]});,]'
    return 0
  elseif block.bracket ==# '('
    " That depends on whether more arguments follow.
    return a:is_deeper
  elseif is_unfinished || empty(a:code)
    return is_unfinished
  elseif a:code =~# '^for' . s:ends || (block.has_for && a:code =~# '^if' . s:ends)
    return empty(block.bracket) && a:code !~# s:member
  elseif block.bracket ==# '['
    " To indent what may be the next element would hide that a comma is missing.
    return a:is_deeper || a:code =~# s:infix
  endif
  return block.sign ==# ':' || a:code !~# s:member
endfunction

function! GclIndent(lnum) abort
  let state = s:StateAt(a:lnum)
  let block = state.blocks[-1]
  if !empty(state.quoted)
    " The white space in a string is part of its value. Only a new line of a text block gets any.
    let is_new = mode() ==# 'i' && getline(a:lnum) !~# '\S'
    let is_first = getline(a:lnum - 1) =~# s:block_quotes . '\s*$'
    return is_new && is_first ? state.margin + shiftwidth() : -1
  elseif getline(a:lnum) =~# '^\s*[]})]'
    return block.margin
  endif
  let margin = empty(block.bracket) ? 0 : block.margin + shiftwidth()
  let continues = s:Continues(state, s:CodeAt(a:lnum), indent(a:lnum) > margin)
  return continues ? margin + shiftwidth() : margin
endfunction

let &cpoptions = s:cpoptions
unlet s:cpoptions
