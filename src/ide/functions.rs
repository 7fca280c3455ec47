//! What the standard names mean.

const MEANINGS: [(&str, &str); 51] = [
    ("fmt", "Fills `{name}` placeholders from the names in scope, or from the tuple."),
    ("len", "How many elements, characters or keys there are."),
    ("has", "Whether the key has a value, or the index exists."),
    ("keys", "The exported keys, as a list."),
    ("values", "The values of the exported keys, as a list."),
    ("eager", "The same tuple, with every key evaluated and checked, one level deep."),
    ("compose_all", "The tuples of a list, composed from the first to the last."),
    ("flatten", "The elements of the lists in a list, one level deep."),
    ("sorted", "The elements in rising order."),
    ("min", "The least of several arguments, or of one list."),
    ("max", "The greatest of several arguments, or of one list."),
    ("range", "The ints from `start`, which is 0 by default, up to but without `stop`."),
    ("sum", "The total of a list of numbers."),
    ("sqrt", "The square root, as a float."),
    ("abs", "The number without its sign."),
    ("floor", "The nearest int that is not above the number."),
    ("ceil", "The nearest int that is not below the number."),
    ("round", "The nearest int. Halves round away from zero."),
    ("join", "The elements as one string, with the separator, or a space, between them."),
    ("split", "The parts of the text between each separator, or space."),
    ("path_join", "The parts with `/` between them. An absolute part starts afresh."),
    ("replace", "The text with `new` in the place of each `old`."),
    ("upper", "The text in capitals."),
    ("lower", "The text in small letters."),
    ("titlecase", "The text with a capital at the start of each word."),
    ("trim", "The text without the white space at its ends."),
    ("dedent", "The text without the indent that all its lines share."),
    ("starts_with", "Whether the text starts with the prefix."),
    ("ends_with", "Whether the text ends with the suffix."),
    (
        "slice",
        "The part from `start` up to but without `stop`. A negative one counts from the end.",
    ),
    ("indent", "The text with spaces before each non-empty line but the first."),
    ("to_json", "The export of the value, as compact JSON."),
    ("read_file", "The text of a file, which is found as an include is. It counts as a secret."),
    ("resolve_path", "The path made absolute, from the folder of this file."),
    ("error", "Fails with this message when it is evaluated."),
    (
        "getenv",
        "An environment variable, or the default if it is not set. The application must allow it.",
    ),
    ("string", "The type of text. Applied to a scalar, it converts."),
    ("bool", "The type of `true` and `false`. Applied to a string, it converts."),
    ("int", "The type of whole numbers. Applied to a value, it converts without loss."),
    ("float", "The type of all numbers. Applied to a value, it converts without loss."),
    ("float64", "The same as `float`."),
    ("float32", "The type of numbers that fit a 32-bit float."),
    ("byte", "The same as `uint8`."),
    ("int8", "The type of ints from -128 to 127."),
    ("int16", "The type of ints from -32768 to 32767."),
    ("int32", "The type of ints that fit 32 bits with a sign."),
    ("int64", "The type of ints that fit 64 bits with a sign."),
    ("uint8", "The type of ints from 0 to 255."),
    ("uint16", "The type of ints from 0 to 65535."),
    ("uint32", "The type of ints from 0 that fit 32 bits."),
    ("uint64", "The type of ints from 0 that fit 64 bits."),
];

pub(super) fn meaning_of(name: &str) -> Option<&'static str> {
    MEANINGS.iter().find(|(it, _)| *it == name).map(|(_, meaning)| *meaning)
}

#[test]
fn every_standard_name_has_a_meaning() {
    let store = crate::eval::Store::new("", crate::eval::Settings::default());
    for name in store.global_names() {
        assert!(meaning_of(name).is_some(), "{name}");
    }
}
