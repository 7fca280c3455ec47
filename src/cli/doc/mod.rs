//! `gcl doc` and `gcl-doc`: one page for each file, from its doc comments.

mod comment;
mod markdown;
mod page;
mod rst;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

use super::args::{DocArgs, DocFormat};
use super::console::CommandResult;
use super::loading::{self, name_of};
use crate::error::{ErrorKind, Fault, code};
use crate::{Error, Result};
use page::Page;

/// The name of the page that lists the others.
const INDEX: &str = "index";

trait Markup {
    fn extension(&self) -> &'static str;
    fn page(&self, page: &Page) -> String;
    fn index(&self, title: &str, pages: &[Page]) -> String;
}

pub(super) fn run(args: &DocArgs) -> CommandResult {
    let pages = read_pages(args)?;
    let markup: &dyn Markup = match args.format {
        DocFormat::Rst => &rst::Rst,
        DocFormat::Markdown => &markdown::Markdown,
    };
    let path_of = |name: &str| args.output_dir.join(format!("{name}.{}", markup.extension()));
    let mut files = Vec::new();
    for page in &pages {
        files.push((path_of(&page.name), markup.page(page)));
    }
    if !args.no_index {
        files.push((path_of(INDEX), markup.index(&args.title, &pages)));
    }
    Ok(write_all(&args.output_dir, &files)?)
}

/// Fails if two pages would get the same name, also on a file system that ignores case.
fn read_pages(args: &DocArgs) -> Result<Vec<Page>> {
    let options = args.limits.options().with_include_dirs(args.search_path.clone());
    let mut title_by_name = HashMap::new();
    if !args.no_index {
        title_by_name.insert(INDEX.to_owned(), "the index".to_owned());
    }
    let mut pages = Vec::new();
    for file in &args.files {
        let file = find_file(file, &args.search_path);
        let title = title_of(&file, &args.search_path);
        let document = loading::open(&options, &file)?;
        let page = document.query(|load| Page::new(load, title, args.only_documented))?;
        let title = code(&page.title);
        match title_by_name.insert(page.name.to_lowercase(), title.clone()) {
            None => pages.push(page),
            // The same file was given twice.
            Some(other) if other == title => {}
            Some(other) => {
                let name = code(&page.name);
                let message = format!("{other} and {title} would both be written to {name}");
                return Err(Error::new(ErrorKind::Io, message));
            }
        }
    }
    Ok(pages)
}

fn find_file(file: &Path, search_path: &[PathBuf]) -> PathBuf {
    if !file.exists() {
        for directory in search_path {
            if directory.join(file).exists() {
                return directory.join(file);
            }
        }
    }
    file.into()
}

/// The file's path, from the first search directory that holds it.
fn title_of(file: &Path, search_path: &[PathBuf]) -> String {
    for directory in search_path {
        if let (Ok(file), Ok(directory)) = (file.canonicalize(), directory.canonicalize())
            && let Ok(relative) = file.strip_prefix(directory)
        {
            return relative.to_string_lossy().into_owned();
        }
    }
    name_of(file).to_string_lossy().into_owned()
}

/// Replaces no file until all have been written under temporary names.
fn write_all(directory: &Path, files: &[(PathBuf, String)]) -> Result<()> {
    fs::create_dir_all(directory).map_err(|error| cannot_write(directory, &error))?;
    let result = write_and_rename(files);
    if result.is_err() {
        for (path, _) in files {
            _ = fs::remove_file(temporary_name(path));
        }
    }
    result
}

fn write_and_rename(files: &[(PathBuf, String)]) -> Result<()> {
    for (path, text) in files {
        fs::write(temporary_name(path), text).map_err(|error| cannot_write(path, &error))?;
    }
    for (path, _) in files {
        fs::rename(temporary_name(path), path).map_err(|error| cannot_write(path, &error))?;
    }
    Ok(())
}

fn temporary_name(path: &Path) -> PathBuf {
    path.with_extension(format!("{}.tmp", std::process::id()))
}

fn cannot_write(path: &Path, error: &io::Error) -> Error {
    Fault::io(&format!("write {}", code(&path.to_string_lossy())), error).into_bare_error()
}
