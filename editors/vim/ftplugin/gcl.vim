if exists('b:did_ftplugin')
  finish
endif
let b:did_ftplugin = 1

setlocal commentstring=#\ %s comments=:#.,:#
setlocal formatoptions-=t formatoptions+=cql
let b:undo_ftplugin = 'setlocal commentstring< comments< formatoptions<'

" As `gcl fmt` indents.
if get(g:, 'gcl_recommended_style', 1)
  setlocal expandtab shiftwidth=2 softtabstop=2
  let b:undo_ftplugin .= ' expandtab< shiftwidth< softtabstop<'
endif
