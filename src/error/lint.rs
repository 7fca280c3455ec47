//! The kinds of warning, and what a load does about each.

use super::{Error, ErrorKind, code, did_you_mean, nearest};

/// Makes `Lint`, with each variant's name.
macro_rules! lints {
    ($($(#[$doc:meta])* $variant:ident = $name:literal,)+) => {
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        pub(crate) enum Lint {
            $($(#[$doc])* $variant,)+
        }

        impl Lint {
            const ALL: &[Self] = &[$(Self::$variant),+];

            pub(crate) fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)+
                }
            }
        }
    };
}

lints! {
    MissingComma = "missing-comma",
    ColonForEquals = "colon-for-equals",
    MissingFmt = "missing-fmt",
    ShellVariable = "shell-variable",
    BareDate = "bare-date",
    WindowsPath = "windows-path",
    OuterName = "outer-name",
    MisspeltOverride = "misspelt-override",
    UnusedKey = "unused-key",
    UnusedOverride = "unused-override",
    PrivateClash = "private-clash",
    ReplacedTuple = "replaced-tuple",
    CallTakesOperator = "call-takes-operator",
    UnfilledText = "unfilled-text",
    ImpossibleComparison = "impossible-comparison",
    LeadingZero = "leading-zero",
    DashedList = "dashed-list",
    ColonInKey = "colon-in-key",
    UnappliedDefault = "unapplied-default",
    Deprecated = "deprecated",
    UncheckedSchema = "unchecked-schema",
    /// Only an import raises it, about the file that it reads.
    AmbiguousYaml = "ambiguous-yaml",
}

/// What `deny_warnings` denies. Never add to it: an upgrade would stop applications.
const DENIED_BY_DENY_WARNINGS: [Lint; 9] = [
    Lint::MissingComma,
    Lint::ColonForEquals,
    Lint::MissingFmt,
    Lint::ShellVariable,
    Lint::BareDate,
    Lint::WindowsPath,
    Lint::OuterName,
    Lint::MisspeltOverride,
    Lint::UnusedKey,
];

/// What `deny_warning` and `allow_warning` take.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum LintSelector {
    All,
    One(Lint),
}

impl LintSelector {
    pub(crate) fn parse(name: &str) -> Result<Self, Error> {
        if name == "all" {
            return Ok(Self::All);
        }
        if let Some(&lint) = Lint::ALL.iter().find(|lint| lint.name() == name) {
            return Ok(Self::One(lint));
        }
        let mut names = Vec::new();
        for lint in Lint::ALL {
            names.push(lint.name());
        }
        names.push("all");
        let help = match nearest(name, &names) {
            Some(meant) => did_you_mean(meant),
            None => format!("the names are {}", names.join(", ")),
        };
        Err(Error::new(ErrorKind::Data, format!("unknown warning {}", code(name))).with_help(&help))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum LintLevel {
    Allow,
    Warn,
    Deny,
}

/// A warning's own name counts before `all`, and that before `deny_warnings`. Of two settings for
/// one name, the later counts.
#[derive(Clone, Default)]
pub(crate) struct LintLevels {
    pub(crate) deny_warnings: bool,
    by_name: Vec<(LintSelector, LintLevel)>,
}

impl LintLevels {
    pub(crate) fn set(&mut self, selector: LintSelector, level: LintLevel) {
        self.by_name.push((selector, level));
    }

    #[inline(never)]
    pub(crate) fn of(&self, lint: Lint) -> LintLevel {
        for wanted in [LintSelector::One(lint), LintSelector::All] {
            if let Some(&(_, level)) = self.by_name.iter().rfind(|(it, _)| *it == wanted) {
                return level;
            }
        }
        if self.deny_warnings && DENIED_BY_DENY_WARNINGS.contains(&lint) {
            LintLevel::Deny
        } else {
            LintLevel::Warn
        }
    }

    pub(crate) fn denies(&self, lint: Lint) -> bool {
        self.of(lint) == LintLevel::Deny
    }

    pub(crate) fn denies_any(&self) -> bool {
        if self.by_name.is_empty() {
            return self.deny_warnings;
        }
        Lint::ALL.iter().any(|&lint| self.denies(lint))
    }
}
