//! An error's message, its count of further errors, and its whole report as an error.

use std::net::IpAddr;

use gcl_serde::{Error, FullReport, Value, from_str};

#[test]
fn the_message_is_the_line_without_place_and_path() {
    let error = from_str::<Vec<u8>>("[300, 'two']").unwrap_err();
    assert_eq!(error.message(), "expected u8, found 300");

    let error = from_str::<Value>("a = 'hunter2'; b = error (fmt 'bad {a}')").unwrap_err();
    assert!(error.report().to_string().contains("bad hunter2"));
    assert_eq!(error.message(), "bad <hidden>");
    assert!(error.to_string().ends_with(": b: bad <hidden>"));
}

#[test]
fn the_line_counts_the_further_errors() {
    let line = |source| from_str::<Vec<u8>>(source).unwrap_err().to_string();
    assert_eq!(line("[300]"), "1:2: [0]: expected u8, found 300");
    assert_eq!(line("[300, 301]"), "1:2: [0]: expected u8, found 300 (and 1 more error)");
    assert_eq!(line("[300, 301, 302]"), "1:2: [0]: expected u8, found 300 (and 2 more errors)");
}

#[test]
fn each_of_all_errors_stands_alone() {
    let error = from_str::<Vec<u8>>("[300, 301]").unwrap_err();
    let lines: Vec<_> = error.all().map(Error::to_string).collect();
    assert_eq!(lines, ["1:2: [0]: expected u8, found 300", "1:7: [1]: expected u8, found 301"]);
    let reports: Vec<_> = error.all().map(|it| it.report().to_string()).collect();
    assert_eq!(reports.join("\n\n"), error.report().to_string());
}

#[test]
fn a_full_report_survives_being_boxed() {
    let error = from_str::<Vec<IpAddr>>("['a', 1]").unwrap_err();
    let expected = error.report().to_string();
    let boxed: Box<dyn std::error::Error + Send + Sync> = error.into_report().into();
    assert_eq!(boxed.to_string(), expected);
    assert_eq!(format!("{boxed:?}"), expected);
    assert!(boxed.source().is_none());
    assert_eq!(boxed.downcast_ref::<FullReport>().unwrap().error().all().count(), 2);
}
