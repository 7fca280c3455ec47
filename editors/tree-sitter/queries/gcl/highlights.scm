; Of two patterns that match the same node, the later one wins.

(identifier) @variable

((identifier) @type
  (#match? @type "^[A-Z].*[a-z]"))

((identifier) @type.builtin
  (#any-of? @type.builtin
    "string" "bool" "int" "float" "float32" "float64" "byte"
    "int8" "int16" "int32" "int64" "uint8" "uint16" "uint32" "uint64"))

((identifier) @variable.builtin
  (#any-of? @variable.builtin "base" "self"))

; `min`, `keys` and `error` are also common keys, so only a call counts.
([
  (call function: (identifier) @function.builtin)
  (juxtaposition left: (identifier) @function.builtin)
]
  (#any-of? @function.builtin
    "fmt" "len" "has" "keys" "values" "eager" "compose_all" "flatten" "sorted" "min" "max" "range"
    "sum" "sqrt" "abs" "floor" "ceil" "round" "join" "split" "path_join" "replace" "upper" "lower"
    "titlecase" "trim" "dedent" "starts_with" "ends_with" "slice" "indent" "to_json" "read_file"
    "resolve_path" "error" "getenv"))

(declaration key: (identifier) @property)
(parameter key: (identifier) @property)
(dotted_key (identifier) @property)
(inherit (identifier) @property)
(field key: (identifier) @property)

(boolean) @boolean
(null) @constant.builtin
(number) @number
[(string) (text_block)] @string
(escape_sequence) @string.escape
(placeholder) @string.special

["assert" "inherit"] @keyword
["if" "then" "else"] @keyword.conditional
["and" "or" "not" "in"] @keyword.operator
["private" "required"] @keyword.modifier
"include" @keyword.import
(clause ["for" "in"] @keyword.repeat)

["=" "+" "-" "*" "/" "//" "%" "|" "==" "!=" "<" "<=" ">" ">="] @operator
["{" "}" "[" "]" "(" ")"] @punctuation.bracket
[";" "," "." ":"] @punctuation.delimiter

(comment) @comment

((comment) @comment.documentation
  (#match? @comment.documentation "^#[.]"))

((comment) @keyword.directive
  (#match? @keyword.directive "^#:\\s*(schema|overlay|bind|include-dir)(\\s|$)"))
