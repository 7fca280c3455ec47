//! Rewrites what was written out of habit from another language. See [`pattern`](super::pattern).

use super::pattern::Matcher;
use crate::error::{Edit, ErrorKind, Fix, Symptom};
use crate::fixes::site::{REACH, Site};
use crate::spelling::{self, continues_word};
use crate::syntax::{Ancestor, Clause, Expr};

/// A pattern, its replacement, and the title of the fix.
type Habit = (&'static str, &'static str, &'static str);

const EQUALS: &str = "Write `=` before a value";
const BARE_KEY: &str = "Write the key without quotes";
const PRIVATE: &str = "Write `: private` after the key";
const CONDITIONAL: &str = "Write `if … then … else …`";
const METHOD: &str = "Call the function, since values have no methods";
const BARE_NAME: &str = "Read the key by its bare name";
const GETENV: &str = "Read the variable with `getenv`";
const LIST: &str = "Put a list in `[…]`";
const LIST_TYPE: &str = "Write the type of a list as `[…]`";
const VALUES: &str = "Go through the tuple's `values`";
const SLICE: &str = "Take a part with `slice`";
const COMPOSE: &str = "Compose tuples by putting one after the other";
const COMPUTED: &str = "Put a computed key in `[…]`";
const COMPARE: &str = "Compare with `==`";
const BETWEEN: &str = "Join two comparisons with `and`";
const BRACES: &str = "Put keys in `{…}`";
const PLUS: &str = "Join them with `+`";
const OWN_NAME: &str = "Call the function by its name in GCL";
const FMT: &str = "Fill in names with `fmt`";

/// Where two match at one place, the earlier is tried first.
const HABITS: &[Habit] = &[
    // Members
    ("MEMBER KEY ^:: REST", "$1 : private = $2", PRIVATE),
    ("MEMBER KEY ^: REST", "$1 = $2", EQUALS),
    ("MEMBER KEY ==|:=|=>", "$1 =", EQUALS),
    ("MEMBER TEXT :|=", "@1 =", BARE_KEY),
    ("MEMBER KEY {", "$1 = {", EQUALS),
    ("MEMBER NAME TEXT {", "$1.@2 = {", "Write the label as a dotted key"),
    ("MEMBER private|local|let KEY =", "$1 : private =", PRIVATE),
    ("MEMBER private KEY :", "$1 : private", PRIVATE),
    ("MEMBER KEY private =", "$1 : private =", PRIVATE),
    ("MEMBER required KEY :", "$1 : required", "Write `required` after the `:`"),
    ("MEMBER required KEY", "$1 : required", "Write `: required` after the key"),
    (": ANY private", ": private $1", "Write `private` before the type"),
    (": ANY required", ": required $1", "Write `required` before the type"),
    (
        "MEMBER var|const|val|export|set|declare|readonly KEY =",
        "$1 =",
        "Leave out the word before the key",
    ),
    ("MEMBER KEY +=", "$1 = base.$1 +", "Add to the value that this one overrides"),
    ("MEMBER KEY +:", "$1 = base.$1", "Compose onto the value that this one overrides"),
    ("inherit NAME ,", "inherit $1", "Separate the names with spaces"),
    ("assert ANY :|,", "assert $1 else", "Write `else` before the message"),
    ("assert ( ANY , REST )", "assert $1 else $2", "Write `else` before the message"),
    ("inherit TERM . NAME", "$2 = $1.$2", "Copy a key of another tuple with `=`"),
    ("MEMBER [ ANY ] :", "[$1] =", EQUALS),
    (": ANY ^?", ": $1 | null", "Allow no value with `| null`"),
    ("NO_DOT list|List|Sequence|array ^[ ANY ]", "[$1]", LIST_TYPE),
    (": list|set ^( ANY )", ": [$1]", LIST_TYPE),
    ("NO_DOT Vec|List|Array < NAME >", "[$1]", LIST_TYPE),
    ("{ ... ANY ;|,", "$1 {", COMPOSE),
    ("; ;", ";", "Remove the second `;`"),
    // Operators
    ("TERM ++|& TERM", "$1 + $2", PLUS),
    ("TEXT . KNOWN_KEY", "$1 + $2", PLUS),
    ("TERM -> NAME", "$1.$2", "Read a key with `.`"),
    ("&&|AND", "and", "Write `and`"),
    ("||", "or", "Write `or`"),
    ("OR", "or", "Write `or`"),
    ("<>|!==", "!=", "Write `!=`"),
    ("is not", "!=", "Compare with `!=`"),
    ("is|=== NO_NOT", "==", COMPARE),
    ("if ANY =", "if $1 ==", COMPARE),
    ("assert ANY =", "assert $1 ==", COMPARE),
    ("!|NOT", "not", "Write `not`"),
    ("TERM < TERM <", "$1 < $2 and $2 <", BETWEEN),
    ("TERM < TERM <=", "$1 < $2 and $2 <=", BETWEEN),
    ("TERM <= TERM <", "$1 <= $2 and $2 <", BETWEEN),
    ("TERM <= TERM <=", "$1 <= $2 and $2 <=", BETWEEN),
    ("=>", ">=", "Write `>=`"),
    ("=<", "<=", "Write `<=`"),
    ("VALUE ~", "null", "Write `null` for no value"),
    ("\\ LINE_END", "", "Remove the `\\`, since a value goes on by itself"),
    ("/* ANY */ LINE_END", "# $1", "Start a comment with `#`"),
    // Conditions and loops
    ("VALUE ANY ? ANY : REST", "if $1 then $2 else $3", CONDITIONAL),
    ("VALUE ANY if ANY else", "if $2 then $1 else", CONDITIONAL),
    ("if ANY : ANY else :", "if $1 then $2 else", CONDITIONAL),
    ("for NAME of|:", "for $1 in", "Write `in`"),
    ("for NAME in ANY where|when", "for $1 in $2 if", "Filter with `if`"),
    ("for UNREAD , NAME in TERM . items ( )", "for $2 in values($3)", VALUES),
    ("for UNREAD , NAME in TERM", "for $2 in values($3)", VALUES),
    ("[ for NAME in ANY : REST ]", "[$3 for $1 in $2]", "Put the value before `for`"),
    ("{ KEY :|= ANY for", "{ [$1] = $2 for", COMPUTED),
    ("FUNCTION ( ANY for REST )", "$1([$2 for $3])", "Put the comprehension in `[…]`"),
    // Lists
    ("TERM ^, ^THOUSANDS", "$1_$2", "Separate digits with `_`"),
    ("= ANY , ELEMENTS", "= [$1, $2]", LIST),
    ("= DIGITS ^, ^DIGITS", "= $1.$2", "Write a decimal point"),
    ("VALUE ( ANY , ELEMENTS )", "[$1, $2]", LIST),
    ("VALUE { ANY , ELEMENTS }", "[$1, $2]", LIST),
    ("VALUE [ MEMBERS ]", "{ $1 }", BRACES),
    ("VALUE ( MEMBERS )", "{ $1 }", BRACES),
    ("KEY ^( MEMBERS )", "$1 { $2 }", BRACES),
    (", ,", ",", "Remove the second `,`"),
    ("TERM ^[ ANY : ANY ]", "slice($1, $2, $3)", SLICE),
    ("TERM ^[ ANY : ]", "slice($1, $2)", SLICE),
    ("TERM ^[ : ANY ]", "slice($1, 0, $2)", SLICE),
    ("os . environ ^[ TEXT ]", "getenv($1)", GETENV),
    ("TERM ^[ ANY ]", "$1($2)", "Put an index in parentheses"),
    // Names
    ("NO_DOT super|parent .", "base.", "Read the layers to the left as `base`"),
    ("TERM . LOOP_VARIABLE", "$1($2)", "Put a computed key in parentheses"),
    ("NO_DOT this .", "self.", "Read the tuple as `self`"),
    ("NO_DOT var|local|locals|$ . KNOWN_KEY", "$1", BARE_NAME),
    ("os . getenv (", "getenv(", GETENV),
    ("process . env . NAME", "getenv('$1')", GETENV),
    ("NO_DOT env|ENV . VARIABLE", "getenv('$1')", GETENV),
    ("${ VARIABLE }", "getenv('$1')", GETENV),
    ("$ ^VARIABLE", "getenv('$1')", GETENV),
    ("${ KNOWN_KEY }", "$1", BARE_NAME),
    ("VALUE * ^KNOWN_KEY", "$1", BARE_NAME),
    ("$ ^KNOWN_KEY", "$1", BARE_NAME),
    (
        "KEY = & ^NAME TERM",
        "$1 = $3",
        "Leave out the anchor, since every key can be read by its name",
    ),
    // Functions
    ("NO_DOT f|F ^TEXT", "fmt $1", FMT),
    ("NO_DOT b|u ^TEXT", "$1", "Write the string without a prefix"),
    ("NO_DOT std|math|Math . FUNCTION", "$1", "Call the function without a prefix"),
    ("NO_DOT import|require|load TERM", "include $1", "Read another file with `include`"),
    ("NO_DOT merge ( ANY , ANY )", "$1 $2", COMPOSE),
    ("NO_DOT concat ( ANY , ANY )", "$1 + $2", PLUS),
    ("NO_DOT FOREIGN_FUNCTION ^(", "$1(", OWN_NAME),
    ("NO_DOT FOREIGN_FUNCTION TEXT", "$1 $2", OWN_NAME),
    ("NO_DOT FOREIGN_FUNCTION KNOWN_KEY", "$1 $2", OWN_NAME),
    ("join ( TEXT , REST )", "join($2, $1)", "Give the list first, and then the separator"),
    ("has ( ANY , TEXT )", "($2 in $1)", "Look for it with `in`"),
    ("include KEY", "include '$1'", "Put the path in quotes"),
    ("TEXT . join ( ANY )", "join($2, $1)", METHOD),
    ("TERM . contains|includes ( ANY )", "($2 in $1)", "Look for it with `in`"),
    ("TERM . get ( ANY )", "$1($2)", "Put the key in parentheses"),
    ("TERM . FUNCTION ^( )", "$2($1)", METHOD),
    ("TERM . FUNCTION ^( ARGUMENTS )", "$2($1, $3)", METHOD),
    ("TERM . length|size|len|count", "len($1)", METHOD),
];

const ADDED_TUPLES: Habit = ("TERM + TERM", "$1 $2", COMPOSE);
const ADDED_TO_LIST: Habit = ("+ REST", "+ [$1]", "To add one element, put it in a list");
const OWN_VALUE: Habit = ("NO_DOT self .", "base.", "Read the value that this one overrides");
const COMPOSED_TYPE: Habit = ("MEMBER KEY : TERM {", "$1 = $2 {", EQUALS);
const NO_EQUALS: Habit = ("MEMBER KEY REST", "$1 = $2", EQUALS);

pub(super) fn propose(site: &Site<'_>) -> Vec<Fix> {
    let mut fixes = Vec::new();
    match site.problem.symptom() {
        Symptom::AddedTuples => fixes.extend(rewrites(site, &[ADDED_TUPLES])),
        Symptom::OwnValue => fixes.extend(rewrites(site, &[OWN_VALUE])),
        _ => {}
    }
    fixes.extend(filled_template(site));
    fixes.extend(variable_with_default(site));
    fixes.extend(counted_range(site));
    fixes.extend(rewrites(site, HABITS));
    fixes
}

/// For a key without a value, which may not have been meant as a declaration.
pub(super) fn declarations(site: &Site<'_>) -> Vec<Fix> {
    let mut fixes = rewrites(site, &[COMPOSED_TYPE]);
    // `T { name; }` is how JavaScript takes over a name. In a template it is a parameter.
    for index in (site.token_at(site.at.start)..site.token_at(site.at.end)).take(REACH) {
        let is_composed =
            site.tokens[index].parent.is_some_and(|it| it > 0 && site.is_name(it - 1));
        if is_composed
            && site.starts_member(index)
            && site.is_name(index)
            && site.ends_value(index + 1)
        {
            let edit = Edit::insert(site.start(index), "inherit ");
            fixes.extend(site.fix("Take it from the enclosing tuple", vec![edit]));
        }
    }
    fixes
}

pub(super) fn last_resorts(site: &Site<'_>) -> Vec<Fix> {
    match (site.problem.kind(), site.problem.symptom()) {
        (_, Symptom::LacksKeyword(_)) => Vec::new(),
        (ErrorKind::Syntax, _) => rewrites(site, &[NO_EQUALS]),
        (_, Symptom::AddedToList) => rewrites(site, &[ADDED_TO_LIST]),
        (ErrorKind::Eval, Symptom::Other) => loops_over_values(site),
        _ => Vec::new(),
    }
}

fn rewrites(site: &Site<'_>, habits: &[Habit]) -> Vec<Fix> {
    let here = site.token_at(site.at.start);
    let first = site.value_around().start.saturating_sub(4).max(here.saturating_sub(REACH));
    let last = site.token_at(site.at.end).min(here + REACH);
    let mut matcher = Matcher::new(site);
    let mut fixes = Vec::new();
    for &(pattern, replacement, title) in habits {
        for start in first..=last {
            if let Some(end) = matcher.match_at(pattern, start)
                && touches_problem(site, start, end)
                && let Some(text) = matcher.filled(replacement)
            {
                fixes.extend(rewrite(site, start, end, text, title));
            }
        }
    }
    fixes
}

/// The grammar may stop only at the token after the habit.
fn touches_problem(site: &Site<'_>, start: usize, end: usize) -> bool {
    let touches =
        |at: std::ops::Range<usize>| site.start(start) <= at.end && at.start <= site.start(end);
    // A schema is a related place of what breaks it, and not to be rewritten for that.
    touches(site.at.clone())
        || site.problem.kind() == ErrorKind::Eval && site.places().into_iter().any(touches)
}

/// Puts `text` in place of the tokens from `start` up to `end`.
fn rewrite(
    site: &Site<'_>,
    start: usize,
    end: usize,
    mut text: String,
    title: &str,
) -> Option<Fix> {
    let range = site.start(start)..site.end_before(end);
    let old = site.text.get(range.clone())?;
    if old.matches('#').count() > text.matches('#').count() {
        return None;
    }
    if site.text[..range.start].ends_with(continues_word) && text.starts_with(char::is_alphabetic) {
        text.insert(0, ' ');
    }
    let runs_on = site.is_attached(end) && !site.ends_value(end);
    if runs_on
        && text.ends_with(|it: char| it.is_alphabetic() || it == '=')
        && !old.ends_with(continues_word)
    {
        text.push(' ');
    }
    site.fix(title, vec![Edit::difference(old, &text, range.start)])
}

/// `fmt 'http://{host}'` for `'http://%s' % host` and for `'http://{}'.format(host)`.
fn filled_template(site: &Site<'_>) -> Option<Fix> {
    const FORMS: [&str; 3] = ["TEXT % ( ARGUMENTS )", "TEXT % TERM", "TEXT . format ( ARGUMENTS )"];
    let mut matcher = Matcher::new(site);
    for start in site.value_around().take(REACH) {
        let Some(end) = FORMS.iter().find_map(|form| matcher.match_at(form, start)) else {
            continue;
        };
        let mut template = matcher.filled("$1")?.replace("%s", "{}").replace("%d", "{}");
        let names = matcher.filled("$2")?;
        let is_path = |name: &str| name.trim().split('.').all(spelling::is_word);
        if template.matches("{}").count() != names.split(',').count()
            || !names.split(',').all(is_path)
        {
            return None;
        }
        for name in names.split(',') {
            template = template.replacen("{}", &format!("{{{}}}", name.trim()), 1);
        }
        let is_whole_value = site.starts_value(start) && site.ends_value(end);
        let call =
            if is_whole_value { format!("fmt {template}") } else { format!("fmt({template})") };
        return rewrite(site, start, end, call, FMT);
    }
    None
}

/// `getenv('PORT', '80')` for `${PORT:-80}`.
fn variable_with_default(site: &Site<'_>) -> Option<Fix> {
    let (inside, _) =
        site.text.get(site.at.start..site.line().end)?.strip_prefix("${")?.split_once('}')?;
    let (name, default) = inside.split_once(":-")?;
    let call = format!("getenv({}, {})", spelling::string(name), spelling::string(default));
    site.fix(
        GETENV,
        vec![Edit::replace(site.at.start..site.at.start + "${}".len() + inside.len(), &call)],
    )
}

/// `range(0, 3)` for `0..3`.
fn counted_range(site: &Site<'_>) -> Option<Fix> {
    let (first, end) = site.marked_text().split_once("..")?;
    let is_bound = |text: &str| text.parse::<u64>().is_ok() || spelling::is_word(text);
    if !is_bound(first) || !is_bound(end) {
        return None;
    }
    let edit = Edit::replace(site.at.clone(), &format!("range({first}, {end})"));
    site.fix("Count with `range`, which stops before its end", vec![edit])
}

/// A loop over a tuple gives its keys, where other languages give its values.
fn loops_over_values(site: &Site<'_>) -> Vec<Fix> {
    let (store, tree) = (site.store, &site.store.tree);
    let mut nodes = Vec::new();
    for ancestor in tree.ancestors_at(site.file.root, site.span().start(), &store.sources) {
        if let Ancestor::Node(node) = ancestor {
            nodes.push(node);
        }
    }
    // The loop may also be an argument of the call that has failed.
    let marked = nodes.iter().find(|&&node| site.span().contains(tree.nodes[node].span));
    nodes.extend(marked.map(|&node| tree.children(node)).unwrap_or_default());
    let mut fixes = Vec::new();
    for node in nodes.into_iter().rev() {
        let clauses = match tree.nodes[node].expr {
            Expr::Comprehension { clauses, .. } => clauses,
            Expr::Computed(computed) => tree.computed[computed].clauses,
            _ => continue,
        };
        for &Clause { source, .. } in &tree.clauses[clauses] {
            let at = site.range(tree.nodes[source].span);
            let call = |start| vec![Edit::insert(at.start, start), Edit::insert(at.end, ")")];
            if site.places().contains(&at) {
                fixes.extend(site.fix("Count up to the number with `range`", call("range(")));
            }
            let edits = call("values(");
            fixes.extend(
                site.fix("A loop over a tuple gives its keys; go through its `values`", edits),
            );
        }
    }
    fixes
}
