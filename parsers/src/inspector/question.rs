//! Answers the question that the grammar was analysed with: its value, and the causes of that.

use vgram_analysis::Grammar;
use vgram_analysis::ir::{Base, Expr, ExprKind, FunctionId, SymbolId};
use vgram_pictures::ObjectId;
use vgram_queries::trace::why::{self, OpenQuestion};
use vgram_queries::values::{JsonSpelling, Value, full_text};

use super::Inspector;
use super::rule_report::Descent;
use crate::outcome::{Outcome, ParseError};
use crate::{Attributes, WhyStep, answer, export};

/// To tell why a symbol has no group, its rules are tried at this many objects.
const MAX_TRIED_OBJECTS: usize = 50;

pub struct Evaluation {
    /// The value as the language would spell it, on several lines if it is long.
    pub text: String,
    /// The value as one attribute. There is none if it is unset.
    pub attribute: Attributes,
}

impl<'a> Inspector<'a> {
    pub fn evaluate(&mut self, json_spelling: JsonSpelling) -> Result<Evaluation, ParseError> {
        let question: &Expr = self.enter_question()?;
        let value: Value = self.eval().value_of_expr(question);
        let store = &mut self.eval().store;
        let text: String = full_text::spell(store, value);
        let attribute: Attributes = export::named_value(store, "value", value, Some(json_spelling))?;
        self.trusted(Evaluation { text, attribute })
    }

    pub fn explain(&mut self) -> Result<Vec<WhyStep>, ParseError> {
        let question: &Expr = self.enter_question()?;
        let grammar: &Grammar = self.grammar();
        let steps: Vec<WhyStep> = why::Explainer::new(self, grammar).question(question);
        let steps: Vec<WhyStep> = self.answer_open_questions(steps, None)?;
        self.trusted(steps)
    }

    /// Explains the value of a `let` without parameters.
    pub fn explain_constant(&mut self, function: FunctionId) -> Result<Vec<WhyStep>, ParseError> {
        self.leave_rules()?;
        let grammar: &Grammar = self.grammar();
        let call = Expr { kind: ExprKind::Function(function, Vec::new()), span: grammar.functions[function].span };
        let steps: Vec<WhyStep> = why::Explainer::new(self, grammar).question(&call);
        let steps: Vec<WhyStep> = self.answer_open_questions(steps, None)?;
        self.trusted(steps)
    }

    /// Explains why an object does not match a terminal. There is nothing to explain if it does.
    pub fn terminal_at(&mut self, terminal: SymbolId, object: ObjectId) -> Result<Vec<WhyStep>, ParseError> {
        self.leave_rules()?;
        let grammar: &Grammar = self.grammar();
        let steps: Vec<WhyStep> = if self.search.session.scene().is_ignored(object) {
            self.why_ignored(object)
        } else if self.terminals(object).contains(&terminal) {
            Vec::new()
        } else {
            why::Explainer::new(self, grammar).mismatch(object, terminal)
        };
        self.trusted(steps)
    }

    /// Gives the question, and puts in scope what it reads of the parse.
    fn enter_question(&mut self) -> Result<&'a Expr, ParseError> {
        let no_question = || ParseError::NotApplicable("the grammar was analysed with no question".to_owned());
        let question: &Expr = &self.grammar().question.as_ref().ok_or_else(no_question)?.expr;
        let reads_parse: bool = question.any(&mut |part| {
            matches!(part.kind, ExprKind::TreeCount | ExprKind::Findings | ExprKind::Emitted)
                || part.path().is_some_and(|path| path.base == Base::Own)
        });
        if reads_parse {
            self.whole_parse()?;
        }
        self.leave_rules()?;
        if let Some(parse) = self.parse.as_ref().filter(|_| reads_parse) {
            let checker = &mut self.search.session.rules.checker;
            answer::load_results(&mut checker.eval, parse.outcome.verdict.as_ref().ok(), &parse.outcome.findings);
            if question.any(&mut |part| matches!(part.kind, ExprKind::Emitted)) {
                checker.eval.emitted = answer::emitted_value(checker, parse.outcome.emission.as_deref());
            }
            checker.eval.scope.own = parse.root;
        }
        Ok(question)
    }

    /// Adds below each step what only a parser can tell of it. `object` is the one that the explanation is about, if any.
    pub(super) fn answer_open_questions(
        &mut self,
        steps: Vec<WhyStep>,
        object: Option<ObjectId>,
    ) -> Result<Vec<WhyStep>, ParseError> {
        let mut answered: Vec<WhyStep> = Vec::with_capacity(steps.len());
        let mut asked: Vec<OpenQuestion> = Vec::new();
        for step in steps {
            let question: Option<OpenQuestion> = step.open_question.filter(|it| !asked.contains(it));
            asked.extend(question);
            let causes: Vec<WhyStep> = match question {
                None => Vec::new(),
                Some(OpenQuestion::NoTree) => self.why_no_tree()?,
                Some(OpenQuestion::NoGroup(symbol)) => {
                    self.find_groups(Some(symbol), object)?;
                    let is_under = self.search.session.grammar.symbols_under(symbol);
                    let could_serve = |object: &ObjectId| self.terminals(*object).iter().any(|&it| is_under[it]);
                    let serving = self.objects().iter().copied().filter(could_serve).take(MAX_TRIED_OBJECTS);
                    let mut objects: Vec<ObjectId> = object.map_or_else(|| serving.collect(), |only| vec![only]);
                    if objects.is_empty() {
                        objects.extend(self.objects().first());
                    }
                    self.why_no_group(symbol, &objects, &mut Descent::default())?
                }
            };
            answered.extend(step.because(causes));
        }
        Ok(answered)
    }

    /// Gives the reason for the rejection, as a parse does.
    pub(super) fn why_no_tree(&mut self) -> Result<Vec<WhyStep>, ParseError> {
        if !self.search.session.grammar.has_start() {
            return Ok(vec![WhyStep::remark("the grammar has no start symbol".to_owned())]);
        }
        let parsed = self.parser.parse_as_it_is(self.picture, &self.search.session.options);
        let Outcome { verdict, .. } = parsed.map_err(|refusal| refusal.error)?;
        let Err(rejection) = verdict else { return Ok(Vec::new()) };
        let step = WhyStep::remark(rejection.message).about(rejection.objects);
        Ok(match rejection.clause {
            Some(clause) => step.at(clause.span).because(clause.why),
            None => step.because(rejection.why),
        })
    }
}
