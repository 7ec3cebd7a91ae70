//! `export`: a grammar as the source of a parser that needs no vgram.

use vgram_analysis::Budget;

use super::SoundGrammar;

/// Why a grammar cannot be exported.
pub struct ExportRefusal {
    /// The place of the obstacle as `name:line:column`, or else the file's name.
    pub place: String,
    pub cause: String,
}

impl SoundGrammar<'_> {
    /// Writes a chain grammar as a bison file.
    pub fn to_yacc(self, budget: &Budget) -> Result<String, ExportRefusal> {
        vgram_export::to_yacc(self.written(), budget).map_err(|refusal| ExportRefusal {
            place: match refusal.span {
                Some(span) => self.file.listing.link(span),
                None => self.file.name.clone(),
            },
            cause: format!("it cannot be exported: {}", refusal.cause),
        })
    }
}
