//! `gcl doc` and `gcl-doc`: one page for each file, from its doc comments.

mod comment;
mod markdown;
mod page;
mod rst;

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use super::args::{Doc, DocFormat};
use super::console::Outcome;
use super::loading::{self, name_of};
use crate::error::{ErrorKind, Fault, code};
use crate::{Error, Options, Result};
use page::Page;

trait Markup {
    fn extension(&self) -> &'static str;
    fn page(&self, page: &Page) -> String;
    fn index(&self, title: &str, pages: &[Page]) -> String;
}

pub(super) fn run(args: &Doc) -> Outcome {
    let options = args.search_path.iter().fold(args.limits.options(), Options::include_dir);
    let mut pages: Vec<Page> = Vec::new();
    let mut titles = HashMap::<_, _>::from_iter(
        (!args.no_index).then(|| ("index".to_owned(), "the index".to_owned())),
    );
    for file in &args.files {
        let file = located(file, &args.search_path);
        let title = title_of(&file, &args.search_path);
        let document = loading::open(&options, &file)?;
        let page = document.query(|load| Page::new(load, title, args.only_documented))?;
        match titles.insert(page.name.to_lowercase(), code(&page.title)) {
            None => pages.push(page),
            Some(other) if other == code(&page.title) => {}
            Some(other) => {
                let message = format!(
                    "{other} and {} would both be written to {}",
                    code(&page.title),
                    code(&page.name)
                );
                return Err(Error::new(ErrorKind::Io, message).into());
            }
        }
    }

    let markup: &dyn Markup = match args.format {
        DocFormat::Rst => &rst::Rst,
        DocFormat::Markdown => &markdown::Markdown,
    };
    let index = (!args.no_index).then(|| ("index", markup.index(&args.title, &pages)));
    let texts = pages.iter().map(|page| (page.name.as_str(), markup.page(page))).chain(index);
    let files = texts
        .map(|(name, text)| (args.output_dir.join(format!("{name}.{}", markup.extension())), text));
    Ok(write_all(&args.output_dir, &files.collect::<Vec<_>>())?)
}

fn located(file: &Path, search_path: &[PathBuf]) -> PathBuf {
    let elsewhere = search_path.iter().map(|directory| directory.join(file));
    [file.to_owned()]
        .into_iter()
        .chain(elsewhere)
        .find(|it| it.exists())
        .unwrap_or_else(|| file.into())
}

/// The file's path, from the first search directory that holds it.
fn title_of(file: &Path, search_path: &[PathBuf]) -> String {
    let relative = |directory: &PathBuf| {
        Some(
            file.canonicalize().ok()?.strip_prefix(directory.canonicalize().ok()?).ok()?.to_owned(),
        )
    };
    let path = search_path.iter().find_map(relative).unwrap_or_else(|| name_of(file).into());
    path.to_string_lossy().into_owned()
}

/// Replaces no file until all have been written beside their places.
fn write_all(directory: &Path, files: &[(PathBuf, String)]) -> Result<()> {
    let cannot_write = |path: &Path, error| {
        Fault::io(&format!("write {}", code(&path.to_string_lossy())), &error).into_bare_error()
    };
    let draft = |path: &Path| path.with_extension(format!("{}.tmp", std::process::id()));
    fs::create_dir_all(directory).map_err(|error| cannot_write(directory, error))?;
    let written = files
        .iter()
        .try_for_each(|(path, text)| {
            fs::write(draft(path), text).map_err(|it| cannot_write(path, it))
        })
        .and_then(|()| {
            files.iter().try_for_each(|(path, _)| {
                fs::rename(draft(path), path).map_err(|it| cannot_write(path, it))
            })
        });
    if written.is_err() {
        files.iter().for_each(|(path, _)| _ = fs::remove_file(draft(path)));
    }
    written
}
