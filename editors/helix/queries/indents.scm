[(tuple) (list) (comprehension) (group) (arguments) (text_block)] @indent

["}" "]" ")"] @outdent
