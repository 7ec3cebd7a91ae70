//! Tells why a finding is about an object, or how far it gets there.

use vgram_analysis::Grammar;
use vgram_analysis::ir::{Finding as Declared, RuleId};
use vgram_pictures::{EdgeId, ObjectId};
use vgram_queries::cover::Cover;
use vgram_queries::trace::why::{self, RuleInstance};

use super::{Inspector, Report};
use crate::outcome::ParseError;
use crate::{Finding, WhyStep, findings};

/// A declaration of a finding, with its rule if it is a clause.
#[derive(Clone, Copy)]
struct Origin<'g> {
    declared: &'g Declared,
    rule: Option<RuleId>,
}

fn origins(grammar: &Grammar) -> impl Iterator<Item = Origin<'_>> {
    let statements = grammar.findings.iter().map(|declared| Origin { declared, rule: None });
    let rules = grammar.rules.iter_enumerated();
    statements.chain(
        rules.flat_map(|(id, rule)| rule.warnings.iter().map(move |declared| Origin { declared, rule: Some(id) })),
    )
}

fn is_about_nothing(finding: &Finding) -> bool {
    finding.objects.is_empty() && finding.edges.is_empty()
}

impl Inspector<'_> {
    /// Several declarations may have the code. If one makes its finding at the object, the others are left out.
    pub fn finding_at(&mut self, code: &str, object: ObjectId) -> Result<Report, ParseError> {
        let mut steps: Vec<WhyStep> = Vec::new();
        for origin in origins(self.grammar()).filter(|origin| origin.declared.code == code) {
            let made: Vec<Finding> = self.findings_of(origin.declared)?;
            let made: Option<&Finding> = made.iter().find(|finding| self.is_about(finding, object));
            let name: String = self.describe(object);
            let is_general: bool = made.is_some_and(is_about_nothing);
            let words: String = match made {
                Some(finding) if is_general => format!("`{code}` is found for the whole picture: {}", finding.message),
                Some(finding) => format!("`{code}` is found at {name}: {}", finding.message),
                None => format!("`{code}` is not found at {name}"),
            };
            let heading = WhyStep::remark(words).at(origin.declared.code_span).about(vec![object]);
            let own: Vec<WhyStep> = heading.because(self.causes_of_finding(origin, object, is_general)?);
            if made.is_some() {
                return self.trusted(Report { holds: Some(true), steps: own });
            }
            steps.extend(own);
        }
        self.trusted(Report { holds: Some(false), steps })
    }

    /// Gives what one declaration finds in the picture. A statement needs no parse.
    pub(super) fn findings_of(&mut self, declared: &Declared) -> Result<Vec<Finding>, ParseError> {
        let plan = self.search.session.plan;
        let Some(statement) = plan.statements.iter().find(|it| it.written.code_span == declared.code_span) else {
            let all = self.whole_parse()?.outcome.findings.iter();
            return Ok(all
                .filter(|it| it.declaration == declared.code_span && it.earlier_places.is_none())
                .cloned()
                .collect());
        };
        if !self.parser.is_whole {
            return Ok(Vec::new());
        }
        self.leave_rules()?;
        Ok(findings::evaluate(self.eval(), statement, Cover::EMPTY))
    }

    /// A finding that is about nothing is about the whole picture.
    fn is_about(&self, finding: &Finding, object: ObjectId) -> bool {
        let ends_there = |edge: &EdgeId| {
            let edge = self.picture.edges()[edge.index()];
            edge.from == object || edge.to == object
        };
        is_about_nothing(finding) || finding.objects.contains(&object) || finding.edges.iter().any(ends_there)
    }

    fn causes_of_finding(
        &mut self,
        Origin { declared, rule }: Origin,
        object: ObjectId,
        is_general: bool,
    ) -> Result<Vec<WhyStep>, ParseError> {
        if rule.is_none() && !self.parser.is_whole {
            let words: &str = "it is a statement, and those are left out with another start symbol";
            return Ok(vec![WhyStep::remark(words.to_owned())]);
        }
        if declared.severity.is_none() {
            return Ok(vec![WhyStep::remark("the grammar allows it".to_owned())]);
        }
        if self.search.session.scene().is_ignored(object) {
            return Ok(self.why_ignored(object));
        }
        let mut instance: Option<RuleInstance> = None;
        if let Some(rule) = rule {
            let Some(node) = self.node_at(rule, object)? else {
                let words =
                    format!("it is a clause of rule {}, which the best tree does not have there", rule.number());
                return Ok(WhyStep::remark(words).because(self.rule_at(rule, object)?.steps));
            };
            instance = Some(self.instance(node));
        }
        self.leave_rules()?;
        let grammar: &Grammar = self.grammar();
        let steps: Vec<WhyStep> =
            why::Explainer::new(self, grammar).finding(declared, instance, Some(object).filter(|_| !is_general));
        self.answer_open_questions(steps, Some(object))
    }
}
