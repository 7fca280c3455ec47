//! The manual: a guide, a page for your users, and the reference.
//!
//! Start with the [guide]. This module holds no code, and exists only in these docs.

// The pages are those of `docs`. A link between them is written `[text][page#anchor]`, and the
// page ends with `[page#anchor]: page.md#anchor`, which is right in the repository. Here `links.md`
// comes first and defines the same label as a module, and in Markdown the first definition wins.
// `tests/it/manual.rs` checks both.

/// Shows a file as a module. Its examples are tested only if `$features` holds.
macro_rules! page {
    ($name:ident, $file:literal) => {
        page!($name, $file, all());
    };
    ($name:ident, $file:literal, $features:meta) => {
        #[cfg(any(not(doctest), $features))]
        #[cfg_attr(not(doctest), doc = include_str!("links.md"))]
        #[doc = include_str!($file)]
        pub mod $name {}
    };
}

page!(guide, "../../docs/guide.md", all(feature = "clap", feature = "import"));
page!(primer, "../../docs/primer.md");
page!(from_toml_or_yaml, "../../docs/from-toml-or-yaml.md");
page!(language, "../../docs/language.md");
page!(functions, "../../docs/functions.md");
page!(serde, "../../docs/serde.md");
page!(flatten, "../../docs/flatten.md");
page!(embedding, "../../docs/embedding.md");
page!(errors, "../../docs/errors.md");
page!(editing, "../../docs/editing.md", feature = "edit");
page!(limits, "../../docs/limits.md");
page!(tools, "../../docs/tools.md");
page!(json_schema, "../../docs/json-schema.md");
page!(editors, "../../docs/editors.md");
page!(platforms, "../../docs/platforms.md");
page!(python_differences, "../../docs/python-differences.md");
