; For nvim-treesitter. Neovim by itself indents with `editors/vim`.

[(tuple) (list) (comprehension) (group) (arguments)] @indent.begin

; A member's further lines, unless its first ends in a bracket that indents them.
([(declaration) (parameter) (inherit) (assertion)] @indent.begin
  (#not-lua-match? @indent.begin "^[^\n]*[{[(]%s*\n"))

["}" "]" ")"] @indent.branch @indent.end

; Their white space is part of their value.
[(string) (text_block) (identifier)] @indent.auto

; A bracket that is not closed yet.
(ERROR ["{" "[" "("]) @indent.begin
