//! Each top-level module of a crate uses only those listed before it, and no files import in a circle.

use proc_macro2::{TokenStream, TokenTree};
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// A path from the crate's root.
type Name = Vec<String>;

#[test]
fn core_imports_downward() {
    let layers = "support problem mesh grading bounds lattice assembly multigrid cg plan extrapolation solution solver pairing";
    assert_eq!(Crate::read("core").faults(layers), [""; 0]);
}

#[test]
fn io_imports_downward() {
    let layers = "geometry model diagnostic expression meshing read write report job";
    assert_eq!(Crate::read("io").faults(layers), [""; 0]);
}

#[test]
fn the_faces_have_no_circle() {
    for member in ["cli", "core/capi", "io/python"] {
        assert_eq!(Crate::read(member).circle(), None, "in {member}");
    }
}

#[test]
fn faults_are_found_however_they_are_written() {
    let faults = |last: &str| {
        let mut sample = Crate::default();
        sample.add(&[], "pub use high::Top;");
        sample.add(&["high"], "pub struct Top; fn f(_: crate::low::Shown) {}");
        sample.add(&["low"], "mod a; mod b; pub use a::Shown; // b::noted");
        sample.add(&["low", "a"], "use super::{b::{self, Inner}};");
        sample.add(&["low", "b"], last);
        sample.faults("low high").join("; ")
    };
    assert_eq!(faults("#[cfg(test)] mod tests { use crate::high::Top; }"), "");
    assert_eq!(faults("use super::Shown;"), "a circle: low::a, low::b");
    assert_eq!(faults("fn f() { g!(super::a::h()) }"), "a circle: low::a, low::b");
    assert!(faults("use super::super::high::Top;").contains("low::b uses high, which is above it"));
    assert!(faults("use crate::{Top};").contains("low::b imports `Top` through the crate's root"));
}

#[derive(Default)]
struct Module {
    /// Every path in it.
    paths: Vec<Name>,
    /// What it passes on from elsewhere, by name.
    exports: BTreeMap<String, Name>,
}

#[derive(Default)]
struct Crate(BTreeMap<Name, Module>);

impl Crate {
    fn read(member: &str) -> Self {
        let mut found = Self::default();
        found.visit(&Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(member).join("src"), &[]);
        found
    }

    /// Adds every module under `folder`, except unit tests.
    fn visit(&mut self, folder: &Path, parent: &[&str]) {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            let name = path.file_stem().unwrap().to_str().unwrap();
            match name {
                "tests" | "main" => {}
                _ if path.is_dir() => self.visit(&path, &[parent, &[name]].concat()),
                "mod" | "lib" => self.add(parent, &fs::read_to_string(&path).unwrap()),
                _ => self.add(&[parent, &[name]].concat(), &fs::read_to_string(&path).unwrap()),
            }
        }
    }

    fn add(&mut self, name: &[&str], source: &str) {
        let name: Name = name.iter().map(|&step| step.to_owned()).collect();
        let tokens: Vec<_> = source.parse::<TokenStream>().unwrap().into_iter().collect();
        let (mut module, mut words) = (Module::default(), Vec::new());
        let ends_item = |token: &TokenTree| token.to_string() == ";" || token.to_string().starts_with('{');
        for item in tokens.split_inclusive(ends_item) {
            let has = |word: &str| item.iter().any(|token| token.to_string() == word);
            let mut paths = Vec::new();
            gather(item.rsplit(|token| token.to_string() == "use").next().unwrap(), &[], &mut paths);
            match (has("mod"), has("pub") && has("use")) {
                (true, _) => {}
                (_, true) => module
                    .exports
                    .extend(paths.iter().map(|path| (path[path.len() - 1].clone(), absolute(&name, path)))),
                _ => words.extend(paths),
            }
        }
        // A name that is passed on counts only where it is used too.
        let whole =
            |path: &Name| module.exports.get(&path[0]).cloned().unwrap_or_else(|| absolute(&name, path));
        module.paths = words
            .iter()
            .filter(|path| path.len() > 1 || path[0].starts_with(char::is_uppercase))
            .map(whole)
            .collect();
        self.0.insert(name, module);
    }

    /// The module that defines what a path names.
    fn home<'a>(&'a self, path: &'a [String]) -> &'a [String] {
        let depth = (0..=path.len()).rev().find(|&depth| self.0.contains_key(&path[..depth])).unwrap_or(0);
        match path.get(depth).and_then(|item| self.0[&path[..depth]].exports.get(item)) {
            Some(source) if source != &path[..=depth] => self.home(source),
            _ => &path[..depth],
        }
    }

    /// The modules that come to import themselves.
    fn circle(&self) -> Option<String> {
        let homes = |name: &Name| -> BTreeSet<_> {
            self.0[name].paths.iter().map(|path| self.home(path)).filter(|home| home != name).collect()
        };
        let uses: BTreeMap<_, _> = self.0.keys().map(|name| (&name[..], homes(name))).collect();
        let returns = |&start: &&[String]| {
            let (mut reached, mut open) = (BTreeSet::new(), vec![start]);
            while let Some(name) = open.pop() {
                open.extend(uses[name].iter().copied().filter(|&used| reached.insert(used)));
            }
            reached.contains(start)
        };
        let names: Vec<_> = uses.keys().copied().filter(returns).map(|name| name.join("::")).collect();
        (!names.is_empty()).then(|| format!("a circle: {}", names.join(", ")))
    }

    fn faults(&self, layers: &str) -> Vec<String> {
        let height = |room: &String| layers.split(' ').position(|layer| layer == room);
        let mut faults = Vec::from_iter(self.circle());
        for (name, module) in self.0.iter().filter(|(name, _)| !name.is_empty()) {
            let own = name.join("::");
            faults.extend(height(&name[0]).is_none().then(|| format!("{own} is in none of the layers")));
            for room in module.paths.iter().filter_map(|path| path.first()).collect::<BTreeSet<_>>() {
                match height(room) {
                    None => faults.push(format!("{own} imports `{room}` through the crate's root")),
                    used if used > height(&name[0]) => {
                        faults.push(format!("{own} uses {room}, which is above it"))
                    }
                    _ => {}
                }
            }
        }
        faults
    }
}

/// Finds the paths among tokens, with the braces of a `use` multiplied out.
fn gather(tokens: &[TokenTree], prefix: &[String], paths: &mut Vec<Name>) {
    let (mut path, mut colons) = (Name::new(), 0);
    for token in tokens {
        let is_colon = matches!(token, TokenTree::Punct(mark) if mark.as_char() == ':');
        let goes_on = colons == 2 && !path.is_empty();
        colons = if is_colon { colons + 1 } else { 0 };
        match token {
            TokenTree::Group(group) if goes_on => {
                gather(&Vec::from_iter(group.stream()), &std::mem::take(&mut path), paths)
            }
            TokenTree::Ident(word) if goes_on => path.push(word.to_string()),
            _ if is_colon => {}
            TokenTree::Group(group) if group.to_string().starts_with("(in ") => {}
            _ => {
                paths.extend((!path.is_empty()).then(|| std::mem::take(&mut path)));
                match token {
                    TokenTree::Group(group) => gather(&Vec::from_iter(group.stream()), prefix, paths),
                    TokenTree::Ident(word) => path = [prefix, &[word.to_string()]].concat(),
                    _ => {}
                }
            }
        }
    }
    paths.extend((!path.is_empty()).then_some(path));
}

fn absolute(module: &[String], path: &[String]) -> Name {
    path.iter().fold(module.to_vec(), |mut name, step| {
        match step.as_str() {
            "crate" => name.clear(),
            "super" => drop(name.pop()),
            "self" => {}
            _ => name.push(step.clone()),
        }
        name
    })
}
