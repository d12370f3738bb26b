//! The head of the file, and the choice of its language.

use super::names::{self, Names, commented};
use super::{Constants, Language, c, rust};
use std::io::{self, BufWriter, Write};
use std::path::Path;

impl Constants<'_> {
    pub(crate) fn write(&self, language: Language, path: &Path, out: impl Write) -> io::Result<()> {
        let (mut out, names) = (BufWriter::new(out), Names::new(self));
        let version = env!("CARGO_PKG_VERSION");
        writeln!(
            out,
            "// Written by `kondra embed` {version}; it works with that release and every later one."
        )?;
        writeln!(out, "//\n// -div(k grad u) = f, with")?;
        for statement in &self.statements {
            writeln!(out, "//   {}", commented(statement))?;
        }
        match language {
            Language::Rust => rust::write(self, &names, &mut out)?,
            Language::C => c::write(self, &names, &names::prefix(path), &mut out)?,
        }
        out.flush()
    }
}
