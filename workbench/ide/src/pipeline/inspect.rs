//! Looks into a grammar on one picture, for `eval`, `why`, `picture --grammar` and the editor's live values.

use std::borrow::Cow;
use std::collections::BTreeSet;

use vgram_analysis::ir::RuleId;
use vgram_analysis::{Grammar, spelling};
use vgram_parsers::inspector::{Evaluation, Inspector, Report};
use vgram_parsers::{ParseError, WhyStep};
use vgram_pictures::{ObjectId, Page, Picture};
use vgram_render::json;
use vgram_render::text::{count, quote};

use super::{ChosenObjects, ParseRequest, Pipeline};

/// What is asked of a grammar on a picture.
#[derive(Clone, Copy)]
pub enum Inquiry<'a> {
    /// The value of the question that the grammar was compiled with.
    Value,
    /// That value, and its causes.
    Why,
    /// How far the rule with this number gets at the object with this id.
    Rule {
        number: usize,
        at: &'a str,
    },
    Finding {
        code: &'a str,
        at: &'a str,
    },
}

pub struct InquiryAnswer {
    pub value: Option<Evaluation>,
    /// Whether the rule applies, or the finding is made.
    pub holds: Option<bool>,
    pub steps: Vec<WhyStep>,
}

/// A picture as a grammar's rules see it.
pub struct Seen {
    /// The names of the terminals of each object that is left.
    pub terminals: Vec<Vec<String>>,
    pub ignored_objects: usize,
    pub ignored_edges: usize,
}

impl Inquiry<'_> {
    /// Fails with the reason if the grammar has no such rule or finding.
    pub fn check(self, grammar: &Grammar) -> Result<(), String> {
        match self {
            Inquiry::Rule { number, .. } if !(1..=grammar.rules.len()).contains(&number) => Err(format!(
                "there is no rule {number}; the grammar has {}, numbered from 1",
                count(grammar.rules.len(), "rule")
            )),
            Inquiry::Finding { code, .. } if grammar.all_findings().all(|finding| finding.code != code) => {
                let all = [grammar].into_iter().chain(grammar.layers_in_order()).flat_map(|it| it.all_findings());
                let codes: BTreeSet<&str> = all.map(|finding| finding.code.as_str()).collect();
                let hint: String = match spelling::nearest(code, codes.iter().copied()) {
                    Some(nearest) if nearest != code => format!("did you mean `{nearest}`?"),
                    _ if codes.is_empty() => "it has no `error` or `warning`".to_owned(),
                    _ => format!("its codes are {}", Vec::from_iter(codes).join(", ")),
                };
                Err(format!("the grammar has no finding {}; {hint}", quote(code)))
            }
            _ => Ok(()),
        }
    }

    /// The number of the layer that declares its finding, if the grammar itself does not.
    pub fn layer_of_finding(self, grammar: &Grammar) -> Option<usize> {
        let Inquiry::Finding { code, .. } = self else { return None };
        let declares = |grammar: &Grammar| grammar.all_findings().any(|finding| finding.code == code);
        let index: usize = grammar.layers_in_order().into_iter().position(declares).filter(|_| !declares(grammar))?;
        Some(index + 1)
    }
}

impl Pipeline<'_> {
    /// Lends an inspector of the grammar, or of its layer with this number, on a page.
    pub fn inspect<T>(
        self,
        page: &mut Cow<'_, Page>,
        layer: Option<usize>,
        work: impl FnOnce(&mut Inspector) -> Result<T, ParseError>,
    ) -> Result<T, ParseError> {
        self.grammar.with_parser(self.start, |parser| {
            self.grammar.tokenise_with(parser, page, &self.settings.picture_budget())?;
            let budget = self.settings.picture_budget();
            let options = ParseRequest::default().to_options(self.settings.engine, ChosenObjects::default(), &budget);
            work(&mut parser.inspect(&page.picture, layer, &options)?)
        })
    }

    /// Answers an inquiry that has passed [`Inquiry::check`]. It gives the reason instead if the page lacks the object.
    pub fn inquire(
        self,
        page: &mut Cow<'_, Page>,
        layer: Option<usize>,
        inquiry: Inquiry,
    ) -> Result<Result<InquiryAnswer, String>, ParseError> {
        self.inspect(page, layer, |inspector| {
            let picture: &Picture = inspector.picture();
            let report: Report = match inquiry {
                Inquiry::Value | Inquiry::Why => {
                    let value: Evaluation = inspector.evaluate(json::SPELLING)?;
                    let steps: Vec<WhyStep> =
                        if let Inquiry::Why = inquiry { inspector.explain()? } else { Vec::new() };
                    return Ok(Ok(InquiryAnswer { value: Some(value), holds: None, steps }));
                }
                Inquiry::Rule { number, at } if let Some(object) = picture.find(at) => {
                    inspector.rule_at(RuleId::new(number - 1), object)?
                }
                Inquiry::Finding { code, at } if let Some(object) = picture.find(at) => {
                    inspector.finding_at(code, object)?
                }
                Inquiry::Rule { at, .. } | Inquiry::Finding { at, .. } => return Ok(Err(no_such_object(picture, at))),
            };
            Ok(Ok(InquiryAnswer { value: None, holds: report.holds, steps: report.steps }))
        })
    }

    /// Leaves in a page only what the rules of the grammar, or of one of its layers, see.
    pub fn reduce_to_seen(self, page: &mut Cow<'_, Page>, layer: Option<usize>) -> Result<Seen, ParseError> {
        let (mut picture, seen) = self.inspect(page, layer, |inspector| {
            let whole: &Picture = inspector.picture();
            let names = |&object: &ObjectId| {
                inspector.terminals(object).iter().map(|&it| inspector.grammar().symbols[it].name.clone()).collect()
            };
            let seen = Seen {
                terminals: inspector.objects().iter().map(names).collect(),
                ignored_objects: whole.object_count() - inspector.objects().len(),
                ignored_edges: whole.edges().len() - inspector.edges().len(),
            };
            Ok((whole.part(inspector.objects(), inspector.edges()), seen))
        })?;
        picture.set_passage(page.picture.passage().cloned());
        page.to_mut().picture = picture;
        Ok(seen)
    }
}

fn no_such_object(picture: &Picture, id: &str) -> String {
    let hint: String = match picture.objects().find(|object| object.text() == id) {
        Some(object) => format!("the first with that text has the id {}", quote(&object.id())),
        None => "`vgram picture --grammar` lists them".to_owned(),
    };
    format!("no object has the id {}; {hint}", quote(id))
}
