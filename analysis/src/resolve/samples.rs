//! Resolves samples, whose pictures are read when they run, and questions, which see what a sample's check does.

use vgram_syntax::Span;
use vgram_syntax::ast::{self, ClauseKind};

use super::Resolver;
use super::scope::{Enclosing, Scope};
use crate::grammar::{ResolvedQuestion, Sample, SampleSource};
use crate::modules::ModuleId;
use crate::sources::Question;

#[derive(Clone, Copy)]
pub(crate) struct ParsedQuestion<'a> {
    pub asked: Question<'a>,
    pub expression: &'a ast::Expr,
}

impl<'a> Resolver<'a> {
    pub(super) fn question(&mut self, ParsedQuestion { asked, expression }: ParsedQuestion<'a>) {
        self.module = ModuleId::ROOT;
        let expr = self.expr(expression, &mut Scope::new(Enclosing::Question, expression.span));
        let start = asked.start.and_then(|name| self.grammar.nonterminal(name));
        self.grammar.question = Some(ResolvedQuestion { expr, start });
    }

    pub(super) fn sample(&mut self, sample: &'a ast::Sample, span: Span) {
        let mut scope = Scope::new(Enclosing::Sample, span);
        let mut checks = Vec::new();
        for clause in sample.block.iter().flat_map(|block| &block.clauses) {
            match &clause.kind {
                ClauseKind::Check(condition, None) => checks.push(self.expr(condition, &mut scope)),
                ClauseKind::Check(condition, Some(message)) => {
                    self.mismatch(message.span, "`else` words a rejection, so a sample's check has none");
                    self.doubt_names_in([condition, message]);
                }
                ClauseKind::Let(name, value) => self.alias(name, value, &mut scope),
                ClauseKind::Broken { mentions } => self.broken_clause(mentions, &mut scope),
                _ => self.mismatch(
                    clause.span,
                    "a sample's block holds only `let` and `check` clauses, as in `check self.value == 3;`",
                ),
            }
        }
        let start = sample.start.as_ref().map(|name| self.start_symbol(name));
        let text = sample.source.value.clone();
        let source = match &sample.format {
            Some(format) => SampleSource::Inline { format: format.text.clone(), format_span: format.span, text },
            None => SampleSource::Files(text),
        };
        self.grammar.samples.push(Sample {
            name: sample.name.value.clone(),
            name_span: sample.name.span,
            span,
            start,
            accepts: sample.accepts,
            source,
            source_span: sample.source.span,
            checks,
        });
    }
}
