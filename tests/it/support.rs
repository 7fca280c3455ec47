//! What several groups of tests need.

use std::fs;
use std::path::Path;
use std::process::Command;

use gcl_serde::{Error, Value};
use tempfile::TempDir;

/// The file's data as GCL on one line.
#[track_caller]
pub(crate) fn eval(source: &str) -> String {
    gcl_serde::from_str::<Value>(source).unwrap_or_else(|it| panic!("{}", it.report())).to_string()
}

#[track_caller]
pub(crate) fn fail(source: &str) -> Error {
    gcl_serde::from_str::<Value>(source).expect_err(source)
}

pub(crate) fn folder<C: AsRef<[u8]>>(files: &[(&str, C)]) -> TempDir {
    let root = tempfile::tempdir().unwrap();
    for (name, content) in files {
        let path = root.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }
    root
}

/// Compares `actual` with the file at `path`, or writes it there if `BLESS` is set.
/// Returns the difference.
pub(crate) fn snapshot(path: &Path, actual: &str) -> Option<String> {
    if std::env::var_os("BLESS").is_some() {
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, actual).unwrap();
    }
    let expected = fs::read_to_string(path).unwrap_or_default();
    (expected != actual).then(|| {
        format!(
            "{} (accept with BLESS=1)\n--- expected\n{expected}\n--- actual\n{actual}",
            path.display()
        )
    })
}

/// Runs `body` in a process of its own, which `prepare` gives variables or a working
/// directory. Those belong to the whole process, so tests cannot share one.
#[track_caller]
pub(crate) fn in_process(prepare: impl FnOnce(&mut Command) -> &mut Command, body: impl FnOnce()) {
    const MARK: &str = "GCL_SERDE_TEST_CHILD";
    if std::env::var_os(MARK).is_some() {
        return body();
    }
    let thread = std::thread::current();
    let mut command = Command::new(std::env::current_exe().unwrap());
    prepare(command.args(["--exact", thread.name().unwrap()]).env(MARK, "1"));
    let output = command.output().unwrap();
    let (out, err) =
        (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    assert!(output.status.success() && out.contains("1 passed"), "{out}\n{err}");
}

pub(crate) fn on_stack<T: Send>(bytes: usize, work: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| {
        std::thread::Builder::new()
            .stack_size(bytes)
            .spawn_scoped(scope, work)
            .unwrap()
            .join()
            .unwrap()
    })
}

/// SplitMix64, so that a seed gives the same cases everywhere.
pub(crate) struct Random(pub(crate) u64);

impl Random {
    pub(crate) fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ (mixed >> 31)
    }

    pub(crate) fn below(&mut self, bound: usize) -> usize {
        (self.bits() % bound as u64) as usize
    }

    pub(crate) fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// Fewer than `bound` results of `make`.
    pub(crate) fn several<T, C: FromIterator<T>>(
        &mut self,
        bound: usize,
        mut make: impl FnMut(&mut Self) -> T,
    ) -> C {
        (0..self.below(bound)).map(|_| make(self)).collect()
    }
}
