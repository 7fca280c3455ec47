//! The lazy model.

use gcl_serde::{Document, ErrorKind, Finder, GPath, Limits, Options};

fn open(source: &str) -> Document {
    Options::new().open_str(source).unwrap()
}

#[test]
fn get_evaluates_only_its_path() {
    let document =
        open("a = { l = [1, { `x.y` = 2 }]; bad = 1 / 0; hidden : private = 3; optional : int }");
    assert_eq!(document.get::<u8>("a.l[1].`x.y`").unwrap(), 2);
    assert_eq!(document.get::<u8>("a.l.[0]").unwrap(), 1);
    assert_eq!(document.get::<u8>("a.hidden").unwrap(), 3);
    assert_eq!(document.get::<Option<u8>>("a.optional").unwrap(), None);
    assert_eq!(document.get::<bool>("a.l[0]").unwrap_err().path(), Some("a.l[0]"));
    assert!(
        document
            .get::<u8>("a.hiden")
            .unwrap_err()
            .report()
            .to_string()
            .contains("did you mean `hidden`?")
    );
    assert!(document.get::<Option<u8>>("b.c").is_err());
    for _ in 0..2 {
        assert_eq!(
            document.get::<u8>("a.bad").unwrap_err().to_string(),
            "1:37: a.bad: division by zero"
        );
    }
}

#[test]
fn keys_and_has_value_evaluate_no_member() {
    let document = open("t = { bad = 1 / 0; unfilled; optional : int; hidden : private = 1 }");
    assert_eq!(document.keys("t").unwrap(), ["bad", "unfilled"]);
    let answers = ["t.bad", "t.hidden", "t.unfilled", "t.optional", "t.absent", "u.v"]
        .map(|it| document.has_value(it).unwrap());
    assert_eq!(answers, [true, true, false, false, false, false]);
}

#[test]
fn a_document_moves_between_threads() {
    let document = open("a = 1");
    assert_eq!(std::thread::spawn(move || document.get::<u8>("a").unwrap()).join().unwrap(), 1);
}

#[test]
fn each_query_has_its_own_steps() {
    let options = Options::new().limits(Limits::new().steps(500));
    let document =
        options.open_str("a = sum(range 200); b = sum(range 201); c = sum(range 900)").unwrap();
    assert_eq!(document.get::<u32>("c").unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!([document.get::<u32>("a").unwrap(), document.get("b").unwrap()], [19_900, 20_100]);
}

#[test]
fn gpath() {
    let document =
        open("a = { x = 1; y = 2; p : private = 3 }; l = [{ n = 4 }, 5, { n = 6; bad = 1 / 0 }]");
    let select = |patterns: &[&str]| {
        document
            .select(patterns.iter().map(|it| it.parse().unwrap()).reduce(GPath::or).unwrap())
            .unwrap()
    };
    let paths =
        |patterns| select(patterns).iter().map(|(path, _)| path.to_owned()).collect::<Vec<_>>();
    assert_eq!(paths(&["a.*", "a.{p,absent}", "l.*.n"]), ["a.x", "a.y", "a.p", "l[0].n", "l[2].n"]);
    assert_eq!(select(&["l.[1]"]).values().collect::<Vec<_>>(), [&5.into()]);
    assert_eq!(select(&["l.[2].n", "l.[1]"]).into_tree().to_string(), "{ l = [5, { n = 6 }] }");
    assert_eq!(select(&["a.p", "a"]).into_tree().to_string(), "{ a = { p = 3; x = 1; y = 2 } }");
    assert_eq!(select(&["absent"]).into_tree().to_string(), "{}");
    assert_eq!(document.select("l.*".parse().unwrap()).unwrap_err().path(), Some("l[2].bad"));
    assert!("a..b".parse::<GPath>().is_err());
}

#[test]
fn every_spelling_of_an_element_selects_the_same() {
    let document = open("l = [{ n = 4 }, { n = 5 }, { n = 6 }]; t = { `2` = 7 }");
    let tree = |first: &str, second: &str| {
        let patterns = GPath::or(first.parse().unwrap(), second.parse().unwrap());
        document.select(patterns).unwrap().into_tree().to_string()
    };
    for last in ["l.2", "l[2]", "l.[2]", "l.2.n"] {
        for first in ["l.0", "l[0].n"] {
            assert_eq!(tree(last, first), "{ l = [{ n = 4 }, { n = 6 }] }", "{last} {first}");
            assert_eq!(tree(first, last), tree(last, first));
        }
        assert_eq!(tree("l.*.n", last), tree("l", "absent"), "{last}");
    }
    for beyond in ["l.3", "l[3]"] {
        let error = document.get::<u8>(beyond).unwrap_err().to_string();
        assert!(error.ends_with("index 3 is out of range for a list of length 3"), "{error}");
    }
    assert_eq!(tree("t.2", "t[2]"), "{ t = { `2` = 7 } }");

    let options = Options::new().env_vars("APP", [("APP_N__0", "a"), ("APP_N__1", "b")]);
    let numbered = options.open_str("").unwrap();
    let (as_list, as_tuple) = ("{ n = ['a', 'b'] }", "{ n = { `0` = 'a'; `1` = 'b' } }");
    for (first, second, expected) in
        [("n[1]", "n.0", as_list), ("n.0", "n[1]", as_tuple), ("n", "n[1]", as_tuple)]
    {
        let patterns = GPath::or(first.parse().unwrap(), second.parse().unwrap());
        assert_eq!(numbered.select(patterns).unwrap().into_tree().to_string(), expected);
    }
}

#[test]
fn the_finder_orders_by_dependency() {
    let document = open(
        "web = { type = 1; env = { uses = [api] } };
         api = { type = 2; db = stores(0) };
         stores = [{ type = 3 }, { other = 4 }];
         Template : private = { type = 5 }",
    );
    let found = document.find(Finder::with_key("type")).unwrap();
    assert_eq!(found.paths(), ["web", "api", "api.db"]);
    assert_eq!(
        (found.ordered().unwrap(), found.cycle()),
        (&["api.db", "api", "web"].map(String::from)[..], None)
    );
    assert_eq!(document.find(Finder::in_list("stores")).unwrap().paths(), ["api.db", "stores[1]"]);
}

#[test]
fn the_finder_shows_a_cycle() {
    let document =
        open("lead = { id = 0; to = a }; a = { id = 1; to = b }; b = { id = 2; to = [a] }");
    let found = document.find(Finder::with_key("id")).unwrap();
    assert_eq!(found.cycle().unwrap(), ["a", "b"]);
    assert_eq!(found.ordered(), None);
}

#[test]
fn check_gives_every_error_once() {
    let document = open(
        "a = 1 / 0; b = a; c = d; d = c;
         T : private = { n : required; m = nope };
         e = T { n = 1 }; f = T { n = 2 }; g = T {};
         h : itn = 1; i = { me = i }; j = len; fine = 1",
    );
    let paths: Vec<_> = document.check().iter().map(|it| it.path().unwrap().to_owned()).collect();
    assert_eq!(paths, ["a", "c", "e.m", "g", "h", "i.me", "j"]);
    assert!(open("a = 1; b : private = 1 / 0").check().is_empty());
}

#[test]
fn check_stops_at_a_limit() {
    let errors = open("T : private = { a = T {}; b = T {} }; t = T").check();
    assert_eq!(errors.iter().map(|it| it.kind()).collect::<Vec<_>>(), [ErrorKind::Limit]);
}
