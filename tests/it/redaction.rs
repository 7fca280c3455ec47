//! A type's own words stay in the line for logs, and tell nothing about the input.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::net::SocketAddr;

use gcl_serde::{Options, Value};
use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::support::Random;

#[track_caller]
fn line<T: DeserializeOwned + Debug>(text: &str) -> String {
    let source = format!("a = {}", Value::from(text));
    let error = gcl_serde::from_str::<BTreeMap<String, T>>(&source).unwrap_err();
    error.to_string().strip_prefix("1:5: a: ").unwrap().to_owned()
}

/// Defines a type that refuses every string with this message.
macro_rules! refusing {
    ($name:ident, $message:expr) => {
        #[derive(Debug, Deserialize)]
        #[serde(try_from = "String")]
        struct $name;

        impl TryFrom<String> for $name {
            type Error = String;

            fn try_from(text: String) -> Result<Self, String> {
                Err($message(text))
            }
        }
    };
}

refusing!(Fixed, |_| "invalid socket address syntax".into());
refusing!(Quoting, |text| format!("invalid address {text} for this socket"));
refusing!(FirstWord, |text: String| format!("unknown user {}", text.split(' ').next().unwrap()));
refusing!(Picky, |text: String| match text.contains(' ') {
    true => "invalid socket address syntax".into(),
    false => "too short".into(),
});

#[test]
fn fixed_words_stay_when_the_input_shares_them() {
    assert_eq!(line::<SocketAddr>("invalid address"), "invalid socket address syntax");
    assert_eq!(line::<Fixed>("invalid address"), "invalid socket address syntax");
    assert_eq!(line::<Quoting>("invalid address"), "invalid address <hidden> for this socket");
}

#[test]
fn the_line_is_the_same_whichever_of_the_types_words_the_input_has() {
    let words = ["invalid", "socket", "address", "syntax", "unknown", "user", "this", "hunter"];
    let mut random = Random(5);
    for _ in 0..200 {
        let text = (0..=random.below(3)).map(|_| random.pick(&words)).collect::<Vec<_>>().join(" ");
        assert_eq!(line::<Fixed>(&text), "invalid socket address syntax");
        assert_eq!(line::<Quoting>(&text), "invalid address <hidden> for this socket");
        assert_eq!(line::<FirstWord>(&text), "unknown user <hidden>");
    }
}

#[test]
fn words_that_cannot_be_shown_to_be_fixed_are_hidden_together() {
    let withheld = "invalid value; the reason is <hidden>, since it may quote the value";
    for text in ["invalid address", "socket syntax", "my socket"] {
        assert_eq!(line::<Picky>(text), withheld);
    }
    assert_eq!(line::<Picky>("two words"), "invalid socket address syntax");

    // A host function is never called again.
    let options = Options::new().function("dial", |_| Err("invalid socket address syntax".into()));
    let error = options.from_str::<Value>("a = dial 'invalid address'").unwrap_err();
    assert!(error.to_string().ends_with("`dial` failed: <hidden>"), "{error}");
    assert!(error.report().to_string().contains("invalid socket address syntax"));
}

#[test]
fn it_holds_for_variables_and_in_copies() {
    #[derive(Debug, Deserialize)]
    #[serde(tag = "type", rename_all = "lowercase")]
    #[expect(dead_code)]
    enum Listener {
        Socket { address: SocketAddr, verbose: bool },
    }
    let first_line =
        |source: &str| gcl_serde::from_str::<Listener>(source).unwrap_err().to_string();
    assert!(first_line("type = 'socket'; address = 'x'").contains("invalid socket address syntax"));
    assert!(first_line("type = 'socket'; verbose = 'boolean'").contains("expected a boolean"));

    let options = Options::new().env_vars("APP", [("APP_A", "invalid address")]);
    let error = options.from_str::<BTreeMap<String, Quoting>>("").unwrap_err();
    for text in [error.to_string(), error.report().to_string()] {
        assert!(text.contains("a: invalid address <hidden> for this socket"), "{text}");
    }
}
