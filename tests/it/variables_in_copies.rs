//! A variable under `flatten` means what it would in a plain struct.

use std::collections::BTreeMap;

use gcl_serde::{Options, Result};
use serde::Deserialize;
use serde::de::DeserializeOwned;

#[derive(Debug, Deserialize)]
struct Flattened<T> {
    #[serde(flatten)]
    inner: T,
}

#[derive(Debug, Deserialize)]
struct One<T> {
    v: T,
}

fn flattened<T: DeserializeOwned>(text: &str) -> Result<T> {
    let options = Options::new().env_vars("A", [("A_V", text)]);
    options.from_str::<Flattened<One<T>>>("").map(|it| it.inner.v)
}

#[test]
fn a_number_is_the_name_of_a_variant_and_not_its_index() {
    #[derive(Debug, PartialEq, Deserialize)]
    #[serde(tag = "version")]
    enum Api {
        #[serde(rename = "1")]
        V1 { retries: u8 },
        #[serde(rename = "2")]
        V2,
        #[serde(rename = "3")]
        V3 { token: String },
    }
    let load = |prefix: &str, version| {
        let variables = [("VERSION", version), ("RETRIES", "1"), ("TOKEN", "2")];
        Options::new()
            .env_vars("A", variables.map(|(name, text)| (format!("{prefix}{name}"), text)))
    };
    let v3 = Api::V3 { token: "2".into() };
    for (version, expected) in [("1", Api::V1 { retries: 1 }), ("2", Api::V2), ("3", v3)] {
        assert_eq!(load("A_", version).from_str::<Flattened<Api>>("").unwrap().inner, expected);
        let nested = load("A_V__", version).from_str::<Flattened<One<Api>>>("");
        assert_eq!(nested.unwrap().inner.v, expected);
    }
    assert!(load("A_", "0").from_str::<Flattened<Api>>("").is_err());
}

#[test]
fn more_digits_than_64_bits_hold_fill_a_string_or_a_float() {
    let digits = "89014103211118510720";
    assert_eq!(flattened::<String>(digits).unwrap(), digits);
    assert_eq!(flattened::<f64>(digits).unwrap(), digits.parse::<f64>().unwrap());
    assert!(flattened::<u64>(digits).is_err());
}

#[test]
fn an_error_inside_a_variable_names_it_and_does_not_quote_it() {
    for (error, path) in [
        (flattened::<Vec<u16>>("80,98765").unwrap_err(), "v[1]"),
        (flattened::<One<u8>>(r#"{"v": 98765}"#).unwrap_err(), "v.v"),
        (flattened::<Option<u8>>("98765e0").unwrap_err(), "v"),
    ] {
        assert!(
            error.to_string().starts_with(&format!("environment variable A_V: {path}: ")),
            "{error}"
        );
        assert!(!error.report().to_string().contains("98765"), "{error}");
    }
}

#[test]
fn a_field_after_many_flattened_dates_keeps_the_work_linear() {
    #[derive(Deserialize)]
    struct Dates {
        name: String,
        #[serde(flatten)]
        dates: BTreeMap<String, toml::value::Datetime>,
    }
    let dates: String = (0..400).map(|number| format!("d{number} = '2026-01-15';")).collect();
    let options = Options::new().limits(gcl_serde::Limits::new().steps(300_000));
    let read: Dates = options.from_str(&format!("{dates} name = 'n'")).unwrap();
    assert_eq!((read.name.as_str(), read.dates.len()), ("n", 400));
}
