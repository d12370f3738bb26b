//! Each top-level module of a crate uses only those listed before it, and by their own paths.

use std::fs;
use std::path::Path;

#[test]
fn core_imports_downward() {
    let layers =
        "support problem mesh grading lattice assembly multigrid cg plan extrapolation solution solver";
    assert_layered("core", &layers.split(' ').collect::<Vec<_>>());
}

#[test]
fn io_imports_downward() {
    assert_layered("io", &["geometry", "model", "expression", "fit", "read", "write", "report", "job"]);
}

#[test]
fn imports_are_found_however_they_are_written() {
    let source = "use crate::low::A; // crate::noted\nuse super::Sibling;\nuse super::super::high::B;\n\
                  fn f(_: crate::Item) {}\nuse crate::{C, D};\n#[cfg(test)]\nmod tests {\n use crate::top;\n}\n\
                  use crate::last;";
    assert_eq!(names_taken_from_root(source, 2), ["low", "high", "Item", "", "last"]);
}

fn assert_layered(member: &str, layers: &[&str]) {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(member).join("src");
    let mut faults = Vec::new();
    visit(&root, &[], &mut |module, source| {
        let name = module.join("::");
        let Some(height) = layers.iter().position(|&layer| layer == module[0]) else {
            return faults.push(format!("{name} is in none of the layers"));
        };
        for used in names_taken_from_root(source, module.len()) {
            match layers.iter().position(|&layer| layer == used) {
                Some(other) if other <= height => {}
                Some(_) => faults.push(format!("{name} uses {used}, which is above it")),
                None => faults.push(format!("{name} imports `{used}` through the crate's root")),
            }
        }
    });
    assert!(faults.is_empty(), "in {member}:\n{}", faults.join("\n"));
}

/// Calls `check` with the path and the source of every module under `folder`, except unit tests.
fn visit(folder: &Path, parent: &[&str], check: &mut dyn FnMut(&[&str], &str)) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        let module = [parent, &[name]].concat();
        match name {
            "lib" | "tests" => {}
            _ if path.is_dir() => visit(&path, &module, check),
            _ if path.extension().is_none_or(|extension| extension != "rs") => {}
            "mod" => check(parent, &fs::read_to_string(&path).unwrap()),
            _ => check(&module, &fs::read_to_string(&path).unwrap()),
        }
    }
}

/// The first name of each path that starts at the crate's root, in a module `depth` below it.
fn names_taken_from_root(source: &str, depth: usize) -> Vec<&str> {
    let climb = "super::".repeat(depth);
    let (mut names, mut is_in_tests) = (Vec::new(), false);
    for line in source.lines() {
        is_in_tests = line == "mod tests {" || (is_in_tests && line != "}");
        let code = if is_in_tests { "" } else { line.split("//").next().unwrap() };
        for rest in code.split("crate::").skip(1).chain(code.split(&climb).skip(1)) {
            names.extend(rest.split(|c: char| !c.is_alphanumeric() && c != '_').next());
        }
    }
    names
}
