//! Gives text a type, by loading it as an override.

use super::Draft;
use super::trial::{NOT_READ_BACK, Trial};
use crate::de::Load;
use crate::error::Fault;
use crate::eval::{Override, TextSupplier};
use crate::syntax::parse_path;
use crate::{Options, Result, Value};

/// `options` with `text` at `path`. With a `model`, the text is typed as if it replaced that.
pub(crate) fn with_text(
    options: &Options,
    path: &str,
    text: &str,
    model: Option<&Value>,
) -> Result<Options> {
    let mut options = options.clone();
    if let Some(model) = model {
        options = options.set(path, model);
    }
    let path = parse_path(path).map_err(Fault::into_bare_error)?;
    Ok(options.with_override(Override::Text {
        path,
        text: text.into(),
        supplier: TextSupplier::CommandLine,
    }))
}

/// What has become of the text in a load under those options.
pub(crate) fn value_in(load: Load<'static>, path: &str) -> Result<Value> {
    let mut trial = Trial::of(Draft::of_text(""), load);
    let path = trial.resolve_path(parse_path(path).map_err(Fault::into_bare_error)?)?;
    trial.require_path(&path)?;
    trial.value(&path).unwrap_or_else(|| Err(trial.error_at(&path, NOT_READ_BACK)))
}
