//! `Options::edit_layer`.

use std::collections::BTreeMap;
use std::fs;

use gcl_serde::{Options, Value};
use serde::{Deserialize, Serialize};

use crate::support::folder;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
struct App {
    port: u16,
    url: String,
    accounts: Vec<Account>,
    env: BTreeMap<String, u8>,
    store: Store,
    plugins: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Account {
    user: String,
    password: String,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
enum Store {
    #[default]
    Memory,
    Disk(u8),
    Remote(u8),
}

const BASE: &str = "port = 1; url = fmt 'h:{port}'; env = { a = 1; b = 2 }; store = { Disk = 1 };
    accounts = [{ user = 'a'; password = 'hunter2' }, { user = 'b'; password = 'hunter3' }]";

fn layers(user: &str) -> Options {
    Options::new()
        .defaults(App { plugins: vec!["git".into(), "spell".into()], ..App::default() })
        .embed("base.gcl", BASE)
        .overlay("base.gcl")
        .embed("user.gcl", user)
        .overlay("user.gcl")
}

/// Makes the changes one after another, each with a new editor.
fn updated(changes: &[fn(&mut App)]) -> Result<String, String> {
    let mut text = String::new();
    for change in changes {
        let old: App = layers(&text).from_layers().unwrap();
        let mut new = old.clone();
        change(&mut new);
        let mut editor = layers(&text).edit_layer("user.gcl").unwrap();
        editor.update_from(&old, &new).map_err(|it| it.to_string())?;
        text = editor.text().into();
        new.url = format!("h:{}", new.port);
        assert_eq!(layers(&text).from_layers::<App>().unwrap(), new, "{text}");
        assert!(!text.contains("hunter"), "{text}");
    }
    Ok(text)
}

fn rename(app: &mut App) {
    app.accounts[0].user += "x";
}

fn push(app: &mut App) {
    app.accounts.push(Account { user: format!("u{}", app.accounts.len()), password: "p".into() });
}

#[test]
fn a_layer_gets_only_what_has_changed() {
    assert_eq!(updated(&[|_| {}]).unwrap(), "");
    assert_eq!(updated(&[|it| it.port = 2]).unwrap(), "port = 2;\n");
    assert_eq!(updated(&[|it| _ = it.env.remove("a")]).unwrap(), "env.a : private;\n");
    assert_eq!(updated(&[rename]).unwrap(), "accounts[0].user = 'ax';\n");
    assert_eq!(updated(&[|it| _ = it.plugins.remove(0)]).unwrap(), "plugins = ['spell'];\n");
    assert!(updated(&[push]).unwrap().starts_with("accounts = base.accounts + ["));
    updated(&[|it| it.store = Store::Remote(2), |it| it.store = Store::Disk(3)]).unwrap();
    updated(&[|it| _ = it.env.remove("a"), |it| _ = it.env.insert("a".into(), 5)]).unwrap();
}

#[test]
fn a_list_from_below_is_changed_without_a_copy() {
    updated(&[|it| (rename(it), push(it)).0, rename, push]).unwrap();
    updated(&[push, rename, push]).unwrap();
    let text = updated(&[
        push,
        push,
        |it| it.accounts[3].user = "z".into(),
        |it| _ = it.accounts.remove(2),
    ]);
    assert!(!text.unwrap().contains("u2"));
    for change in [|it: &mut App| it.accounts.reverse(), |it: &mut App| _ = it.accounts.pop()] {
        assert!(updated(&[change]).unwrap_err().contains("may be a secret"));
    }
}

#[test]
fn set_writes_a_value_that_a_lower_layer_has_too_and_replaces_a_tuple() {
    let mut editor = layers("").edit_layer("user.gcl").unwrap();
    editor.set_text("port", "1").unwrap();
    assert_eq!(editor.text(), "port = 1;\n");
    editor.set("env", BTreeMap::from([("c", 3)])).unwrap();
    let value: Value = layers(editor.text()).from_layers().unwrap();
    assert_eq!(value["env"].to_string(), "{ c = 3 }");
    assert!(editor.remove("url").unwrap_err().to_string().contains("not written"));

    let mut hidden = layers("").set("port", 5).edit_layer("user.gcl").unwrap();
    assert!(hidden.set("port", 2).unwrap_err().to_string().contains("read back"));
}

#[test]
fn saving_creates_the_file_and_its_folders() {
    let root = folder(&[("conf.d/10.gcl", "a = 1; b = 1"), ("conf.d/30.gcl", "b = 3")]);
    let [dir, user] = ["conf.d", "home/app/user.gcl"].map(|it| root.path().join(it));
    let options = Options::new().overlay_dir(&dir).overlay_if_exists(&user);

    let mut editor = options.edit_layer(dir.join("../conf.d/20.gcl")).unwrap();
    editor.set("a", 2).unwrap();
    assert!(editor.set("b", 2).is_err());
    editor.save().unwrap();
    let mut editor = options.edit_layer(&user).unwrap();
    editor.set("b", 4).unwrap();
    assert!(!user.exists());
    editor.save().unwrap();
    assert_eq!(fs::read_to_string(&user).unwrap(), "b = 4;\n");
    assert_eq!(options.from_layers::<Value>().unwrap().to_string(), "{ a = 2; b = 4 }");

    for other in ["other.gcl", "conf.d/.hidden.gcl"] {
        let error = options.edit_layer(root.path().join(other)).unwrap_err();
        assert!(error.to_string().contains("none of the overlays"), "{error}");
    }
    assert!(layers("").edit_layer("user.gcl").unwrap().save().is_err());
}
