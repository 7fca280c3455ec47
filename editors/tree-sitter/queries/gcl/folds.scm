[(tuple) (list) (comprehension) (group) (arguments) (text_block)] @fold
