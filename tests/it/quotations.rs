//! A type's message may quote a string in any form, and the line for logs still lacks it.

use gcl_serde::Options;
use serde::de::Error as _;
use serde::{Deserialize, Deserializer};

#[derive(Debug)]
struct Refusing<const FORM: usize>;

impl<'de, const FORM: usize> Deserialize<'de> for Refusing<FORM> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        Err(D::Error::custom(match FORM {
            0 => format!("no user svc{text}x"),
            1 => format!("cannot open /etc/keys/{text}.pem"),
            2 => format!("token starting {}... is wrong", &text[..4]),
            3 => format!("unknown scheme {}", text.split_once(':').unwrap().0),
            4 => format!("bad {}", text.replace('-', "").to_uppercase()),
            _ => "the port is missing".into(),
        }))
    }
}

#[track_caller]
fn assert_line<const FORM: usize>(secret: &str, expected: &str) {
    type Config<const FORM: usize> = std::collections::BTreeMap<String, Refusing<FORM>>;
    let error = gcl_serde::from_str::<Config<FORM>>(&format!("a = '{secret}'")).unwrap_err();
    assert_eq!(error.to_string(), format!("1:5: a: {expected}"));
    let error = Options::new().env_vars("A", [("A_A", secret)]).from_str::<Config<FORM>>("");
    let report = error.unwrap_err().report().to_string();
    assert!(report.lines().next().unwrap().ends_with(expected), "{report}");
}

#[test]
fn a_quotation_is_hidden_whatever_its_form() {
    assert_line::<0>("hunter2", "no user <hidden>");
    assert_line::<1>("abc", "cannot open <hidden>");
    assert_line::<2>("swordfish", "token starting <hidden> is wrong");
    assert_line::<3>("zq://hunter", "unknown scheme <hidden>");
    assert_line::<4>("ab-cd-straße", "bad <hidden>");
    assert_line::<5>("localhost", "the port is missing");
}
