//! Rewrites the paths of a grammar's imports, layers and samples when files or folders are renamed.

use std::path::{Component, Path, PathBuf};

use vgram_analysis::ir::quote;
use vgram_analysis::{Span, standard};
use vgram_syntax::ast::{self, Literal, StatementKind};

const GLOB_SIGNS: [char; 4] = ['*', '?', '[', '{'];

/// A file or a folder that gets another name. Both paths are absolute.
pub struct Move {
    pub from: PathBuf,
    pub to: PathBuf,
}

/// Gives the edits after which each path in the `text` of the file `grammar` names what it does now. The grammar may be
/// among the files that move. `exists` tells whether a path names a file now.
pub fn paths_after_moves(
    text: &str,
    grammar: &Path,
    moves: &[Move],
    exists: &dyn Fn(&Path) -> bool,
) -> Vec<(Span, String)> {
    let moved_grammar: PathBuf = moved(grammar, moves);
    let (Some(folder), Some(new_folder)) = (grammar.parent(), moved_grammar.parent()) else { return Vec::new() };
    let rewrite = |literal: &Literal, may_be_glob: bool| {
        // A glob follows the folders before its first wildcard. A file that is renamed out of it is simply no longer a sample.
        let is_glob: bool = may_be_glob && !exists(&folder.join(&literal.value));
        let wildcard: Option<usize> = literal.value.find(GLOB_SIGNS).filter(|_| is_glob);
        let fixed_length: usize =
            wildcard.map_or(literal.value.len(), |at| literal.value[..at].rfind('/').map_or(0, |slash| slash + 1));
        let (fixed, rest) = literal.value.split_at(fixed_length);
        let target: PathBuf = moved(&normalised(&folder.join(fixed)), moves);
        if normalised(&new_folder.join(fixed)) == target {
            return None;
        }
        let base: &Path = if Path::new(fixed).is_absolute() { Path::new("") } else { new_folder };
        let mut parts: Vec<String> = relative(base, &target);
        if may_be_glob {
            parts = parts.iter().map(|part| escape_glob(part)).collect();
        }
        parts.extend((!rest.is_empty()).then(|| rest.to_owned()));
        Some((literal.span, quote(&parts.join("/"))))
    };
    let file: ast::File = vgram_syntax::parse(text).0;
    let edits = ast::with_inline_layers(&file.statements).into_iter().filter_map(|statement| match &statement.kind {
        StatementKind::Sample(sample) if sample.format.is_none() => rewrite(&sample.source, true),
        _ => rewrite(statement.path().filter(|path| !path.value.starts_with(standard::PREFIX))?, false),
    });
    edits.collect()
}

fn moved(path: &Path, moves: &[Move]) -> PathBuf {
    let inside = moves.iter().find_map(|Move { from, to }| Some(to.join(path.strip_prefix(from).ok()?)));
    normalised(inside.as_deref().unwrap_or(path))
}

/// Resolves `.` and `..` by the names alone, since the files that they name may not be there yet.
fn normalised(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for component in path.components() {
        match component {
            Component::ParentDir => _ = plain.pop(),
            Component::CurDir => {}
            other => plain.push(other),
        }
    }
    plain
}

/// The names on the way from a folder to a target. From an empty path, the first is that of the root.
fn relative(folder: &Path, target: &Path) -> Vec<String> {
    let shared: usize = folder.components().zip(target.components()).take_while(|(one, other)| one == other).count();
    let upward = folder.components().skip(shared).map(|_| "..".to_owned());
    let name = |part: Component| part.as_os_str().to_string_lossy().trim_end_matches(['/', '\\']).to_owned();
    upward.chain(target.components().skip(shared).map(name)).collect()
}

fn escape_glob(name: &str) -> String {
    let escaped =
        |sign: char| if GLOB_SIGNS.contains(&sign) || sign == '}' { format!("[{sign}]") } else { sign.to_string() };
    name.chars().map(escaped).collect()
}
