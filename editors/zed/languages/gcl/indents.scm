(tuple "}" @end) @indent
(list "]" @end) @indent
(comprehension "]" @end) @indent
(group ")" @end) @indent
(arguments ")" @end) @indent
