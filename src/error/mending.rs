//! What `fixes` asks of an [`Error`], and what becomes of its help once fixes have been tried.

use super::difference::Difference;
use super::{Error, ErrorKind, Fix, Lint, Symptom, Warning, code, did_you_mean, listing};
use crate::source::{Location, Sources};

impl Error {
    pub(crate) fn symptom(&self) -> Symptom {
        self.0.symptom
    }

    /// The fixes that came with it. They have not been tried.
    pub(crate) fn proposals(&self) -> &[Fix] {
        &self.0.proposals
    }

    /// Those that have passed their trial, the best first.
    pub(crate) fn fixes(&self) -> &[Fix] {
        &self.0.fixes
    }

    pub(crate) fn is_warning_or_denied(&self) -> bool {
        matches!(self.symptom(), Symptom::Warning(_))
    }

    /// Whether it may take the caller's type to see it.
    pub(crate) fn comes_from_type(&self) -> bool {
        match self.symptom() {
            Symptom::Warning(lint) => matches!(lint, Lint::UnusedKey | Lint::MisspeltOverride),
            _ => self.kind() == ErrorKind::Data,
        }
    }

    /// Each error, and then each warning that its report shows.
    pub(crate) fn into_problems(mut self) -> Vec<Self> {
        let suspects = std::mem::take(&mut self.0.suspects);
        let mut problems = self.into_each();
        for suspect in &suspects {
            problems.push(suspect.as_error().clone());
        }
        problems
    }

    /// The reverse of [`into_problems`](Self::into_problems).
    pub(crate) fn of_problems(problems: Vec<Self>) -> Option<Self> {
        let (mut errors, mut suspects) = (Vec::new(), Vec::new());
        for problem in problems {
            match problem.lint() {
                Some(lint) => suspects.push(Warning::new(lint, problem)),
                None => errors.push(problem),
            }
        }
        let mut errors = errors.into_iter();
        let mut first = errors.next()?;
        first.0.more = errors.collect();
        Some(first.with_suspects(suspects))
    }

    /// The best of `fixes` takes the place of an error's help. A warning keeps its help, which also
    /// says what to write if the form is meant.
    pub(crate) fn show_fixes(&mut self, fixes: Vec<Fix>, sources: &Sources<'_>) {
        let Some((best, others)) = fixes.split_first() else { return };
        self.remove_questions();
        if !self.is_warning_or_denied() {
            self.0.help.clear();
            let best_advice = best.advice();
            let mut alternatives = Vec::new();
            for other in others {
                let advice = other.advice();
                if advice != best_advice {
                    alternatives.push(advice);
                }
            }
            let others = listing(alternatives.into_iter(), ", or ");
            if !others.is_empty() {
                self.0.notes.push(format!("it also loads if you {others}"));
            }
        }
        let mut heading = best.meant.as_deref().map_or_else(|| best.advice(), did_you_mean);
        if let Some(file) = best.file.as_deref()
            && Some(file) != self.location().and_then(Location::file)
        {
            heading = format!("in {}: {heading}", code(&file.to_string_lossy()));
        }
        // A warning's help may say the same already.
        if let Some(same) = self.0.help.iter().position(|help| help.contains(&heading)) {
            heading = self.0.help.remove(same);
        }
        self.0.help.push(heading);
        self.0.difference = Difference::of(best, sources).unwrap_or_default();
        self.0.fixes = fixes;
    }

    /// Takes over the fixes of `warning`, which has turned out to be the cause.
    pub(crate) fn blame_warning(&mut self, warning: &Self, sources: &Sources<'_>) {
        if let Some(at) = warning.location() {
            let (message, name) = (warning.full_message(), warning.kind_name());
            self.0.notes.push(format!("the cause is at {at}: {message} [{name}]"));
        }
        self.show_fixes(warning.fixes()[..warning.fixes().len().min(1)].to_vec(), sources);
    }

    /// For a problem none of whose fixes has passed.
    pub(crate) fn without_guesses(mut self) -> Self {
        if self.is_warning_or_denied() {
            return self;
        }
        for meant in self.remove_questions() {
            let note =
                format!("{} is spelt alike, but would not mend this by itself", code(&meant));
            self.0.notes.push(note);
        }
        self
    }

    /// Takes each "did you mean" that came with a proposal out of the help, and gives its word.
    fn remove_questions(&mut self) -> Vec<String> {
        let mut words = Vec::new();
        for proposal in &self.0.proposals {
            // A word that is a secret has been hidden in the help, and so is not found there.
            if let Some(word) = &proposal.meant
                && self.0.help.contains(&did_you_mean(word))
            {
                words.push(word.clone());
            }
        }
        self.0.help.retain(|help| words.iter().all(|word| *help != did_you_mean(word)));
        words
    }
}
