autocmd BufRead,BufNewFile *.gcl setlocal filetype=gcl
