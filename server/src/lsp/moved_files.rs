//! Keeps imports and samples pointing at their files when the user renames a file or a folder.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use ropey::Rope;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{self as lsp, TextEdit, Url, WorkspaceEdit};
use vgram_workbench::editor::authoring::{Move, paths_after_moves};
use vgram_workbench::host::{Host, Loader};

use super::positions::Text;
use super::session::Session;
use super::work;
use super::workspace::path_of;
use crate::files;

/// Any file may be a picture, so the server hears of every rename.
pub fn capability() -> lsp::WorkspaceFileOperationsServerCapabilities {
    let pattern = lsp::FileOperationPattern { glob: "**/*".to_owned(), ..lsp::FileOperationPattern::default() };
    let filters = vec![lsp::FileOperationFilter { scheme: Some("file".to_owned()), pattern }];
    lsp::WorkspaceFileOperationsServerCapabilities {
        will_rename: Some(lsp::FileOperationRegistrationOptions { filters }),
        ..Default::default()
    }
}

/// The client makes the edits before the renames, so they name each grammar by its old URI.
pub async fn edits(session: &Session, params: lsp::RenameFilesParams) -> Result<Option<WorkspaceEdit>> {
    let path = |uri: &str| path_of(&Url::parse(uri).ok()?);
    let moves: Vec<Move> =
        params.files.iter().filter_map(|it| Some(Move { from: path(&it.old_uri)?, to: path(&it.new_uri)? })).collect();
    let mut grammars: BTreeSet<PathBuf> = session
        .documents()
        .iter_mut()
        .filter(|it| !it.revision.is_built_in)
        .filter_map(|it| path_of(&it.revision.uri))
        .collect();
    let folders: Vec<PathBuf> = session.workspace.folders().clone();
    let open_files = session.files;
    let encoding = session.profile().encoding;
    work::compute(move || {
        grammars.extend(
            folders
                .iter()
                .chain(moves.iter().map(|it| &it.from))
                .filter(|it| it.is_dir())
                .flat_map(|it| files::grammars_under(it)),
        );
        let beside = moves.iter().filter_map(|it| it.from.parent()).flat_map(|folder| open_files.list(folder));
        grammars.extend(beside.filter(|path| files::is_grammar(path)));
        let mut changes: HashMap<Url, Vec<TextEdit>> = HashMap::new();
        for grammar in grammars {
            let (Ok(content), Some(uri)) = (open_files.read(&grammar.to_string_lossy()), open_files.uri_at(&grammar))
            else {
                continue;
            };
            let edits = paths_after_moves(&content, &grammar, &moves, &Path::is_file);
            if !edits.is_empty() {
                let text = Text { rope: Rope::from_str(&content), encoding };
                changes
                    .insert(uri, edits.into_iter().map(|(span, path)| TextEdit::new(text.range(span), path)).collect());
            }
        }
        Ok((!changes.is_empty()).then(|| WorkspaceEdit::new(changes)))
    })
    .await
}
